using DpsCluster.Queueing;
using Google.Protobuf;

namespace DpsCluster.Campaigns;

/// <summary>A method's answers to the queries of one evaluation.</summary>
/// <param name="Intervals">Empty unless the method is simulation.</param>
internal readonly record struct Readings(Answer[] Answers, ConfidenceInterval[] Intervals)
{
    /// <param name="settings">The campaign's own.</param>
    public Measurement[] Measure(SimulationSettings settings) => Intervals.Length == 0
        ? Array.ConvertAll(Answers, Measurement.Of)
        : [.. Answers.Zip(Intervals, (answer, interval) => Measurement.Of((answer, interval.Low, interval.High), settings))];
}

internal sealed partial class Evaluation
{
    public UInt128 Key
    {
        get => new(KeyHigh, KeyLow);
        init => (KeyHigh, KeyLow) = ((ulong)(value >> 64), (ulong)value);
    }

    public static Evaluation Failed(UInt128 key, string reason) => new() { Key = key, Failure = reason };

    public static Evaluation Of(UInt128 key, Readings readings, double seconds)
    {
        var cells = new CellWriter();
        cells.Write(readings.Answers);
        return new Evaluation
        {
            Key = key,
            Answers = ByteString.CopyFrom(cells.Written),
            Intervals = { readings.Intervals.SelectMany(interval => new[] { interval.Low, interval.High }) },
            Seconds = seconds,
        };
    }

    /// <exception cref="EvaluationFailedException">It has no answers.</exception>
    public Readings Read()
    {
        List<Answer> answers = [];
        for (var cells = new CellReader(Answers.Memory); !cells.AtEnd;)
        {
            answers.Add(cells.ReadAnswer());
        }

        return Failure.Length > 0
            ? throw new EvaluationFailedException(Failure)
            : new Readings([.. answers], [.. Intervals.Chunk(2).Select(ends => new ConfidenceInterval(ends[0], ends[1]))]);
    }
}

internal sealed partial class EvaluationOrder
{
    public UInt128 Key
    {
        get => new(KeyHigh, KeyLow);
        init => (KeyHigh, KeyLow) = ((ulong)(value >> 64), (ulong)value);
    }
}

/// <summary>A search needs an evaluation that failed on another worker. The message is the note on its point.</summary>
internal sealed class EvaluationFailedException(string message) : Exception(message);
