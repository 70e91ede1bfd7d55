using System.Buffers;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Replaying;

/// <summary>
/// The metrics of a replayed log: those of its admitted jobs, and averages from the first arrival to the last departure.
/// </summary>
internal sealed class Replay
{
    /// <summary>A job that shares its core magnifies the rounding of the others' arrival times. So many are allowed.</summary>
    private const int SharedRoundings = 16;

    private readonly LogModel _model;
    private readonly CountTimes? _counts;
    private readonly ClassSample[] _classes;
    private readonly double _horizon;

    private Replay(LogModel model, Query[] queries, double[] sojourns, CancellationToken cancel)
    {
        bool asksCounts = queries.Any(query =>
            query.Metric is Metric.JobsSecondMoment or Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf);
        (_model, _counts) = (model, asksCounts ? new CountTimes(new int[model.Classes.Length], queries) : null);
        LogPath.Run(model, sojourns.AsSpan(0, model.Log.Times.Length), _counts, cancel);
        _classes = [.. model.Classes.Select((_, k) => new ClassSample(model, k, sojourns))];
        _horizon = _classes.Max(sample => sample.LastDeparture);
    }

    public static void Solve(LogModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        double[] sojourns = ArrayPool<double>.Shared.Rent(model.Log.Times.Length);
        var (replay, caveat) = (default(Replay), model.Caveat);
        for (int i = 0; i < queries.Length; i++)
        {
            cancel.ThrowIfCancellationRequested();
            answers[i] = queries[i].Metric.IsGivenSize()
                ? Answer.Unsupported("a log has no mean time for one size; 'dps jobs' gives each job's size and time")
                : (replay ??= new(model, [.. queries], sojourns, cancel)).Of(queries[i]) is var value && double.IsFinite(value)
                ? Answer.Ok(value, caveat)
                : Answer.Unsupported("the replay has no such job");
        }

        ArrayPool<double>.Shared.Return(sojourns);
    }

    private double Of(Query query)
    {
        double Sum(Func<ClassSample, double> part) => query.IsOverall ? _classes.Sum(part) : part(_classes[query.Class]);
        double offered = query.IsOverall ? _model.Log.Times.Length : _model.Log.Jobs[query.Class], jobs = Sum(one => one.Jobs);
        return query.Metric switch
        {
            Metric.MeanJobs => Sum(one => one.Sojourn) / _horizon,
            Metric.MeanSojourn => Sum(one => one.Sojourn) / jobs,
            Metric.Blocking => (offered - jobs) / offered,
            Metric.FlowThroughput => Sum(one => one.Size) / Sum(one => one.Sojourn),
            Metric.Throughput => jobs / _horizon,
            Metric.MeanSlowdown => Sum(one => one.Slowdown) / Sum(one => one.Positive),
            Metric.SojournTail => _classes[query.Class]
                .CountBeyond(query.At * (1 + SamplePath.Rounding) + SharedRoundings * _model.TimeRounding) / jobs,
            Metric.SojournQuantile or Metric.SlowdownQuantile =>
                _classes[query.Class].Quantile(query.At, query.Metric.IsSlowdown()),
            _ => _counts!.Integral(query) / _counts.Time,
        };
    }
}
