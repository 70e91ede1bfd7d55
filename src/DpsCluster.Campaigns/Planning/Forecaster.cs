using System.Diagnostics;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Makes a <see cref="Forecast"/> in bounded time, whatever the grid's size, by evaluating points spread over it.
/// </summary>
internal sealed class Forecaster
{
    private const int MostPoints = 2000, MostDraws = 200_000;

    /// <summary>The seconds allowed for pilot simulations, and for timing once the code is optimised.</summary>
    private const double PilotSeconds = 0.5, WarmSeconds = 0.45;

    /// <summary>A point that takes longer than this is abandoned.</summary>
    private static readonly TimeSpan PointTimeout = TimeSpan.FromSeconds(3);

    private readonly Campaign _campaign;
    private readonly PointEvaluator _evaluator;
    private readonly BlockWriter _writer;
    private readonly Dictionary<(Status, string), Finding> _findings = [];
    private readonly List<long> _tried = [];
    private readonly List<double> _seconds = [];
    private readonly List<PointResult> _simulated = [];
    private long _drawn, _bytes;

    private Forecaster(Campaign campaign) => (_campaign, _evaluator, _writer) = (campaign, new(campaign), new(campaign));

    /// <param name="surveySeconds">How long points are tried for, once there have been three.</param>
    public static Forecast Make(Campaign campaign, double surveySeconds, CancellationToken stop)
    {
        MathNet.Numerics.Control.UseSingleThread();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(PointTimeout);
        var forecaster = new Forecaster(campaign);
        bool abandoned = !forecaster.Survey(surveySeconds, deadline.Token);
        stop.ThrowIfCancellationRequested();

        long? counted = GridCensus.KeptPoints(campaign.Grid);
        int tried = forecaster._tried.Count;
        long points = counted ?? (long)((double)campaign.Grid.Count * tried / forecaster._drawn);
        double scale = (double)points / Math.Max(tried, 1);
        double seconds = forecaster._seconds.Sum();
        seconds = abandoned || seconds * scale < 1 ? seconds : Math.Min(seconds, forecaster.TimeWarm(stop));
        var pilot = new Pilot(campaign, forecaster._simulated);
        pilot.Run(PilotSeconds, stop);
        return new Forecast(
            points,
            counted is not null,
            tried,
            tried == points,
            abandoned || pilot.IsAtLeast,
            [.. forecaster._findings.Values.Select(
                finding => finding with { Points = (long)Math.Round(finding.Points * scale) })],
            (seconds + pilot.Seconds) * scale,
            forecaster._seconds.DefaultIfEmpty().Max(),
            forecaster._bytes * scale);
    }

    /// <summary>False if a point had to be abandoned.</summary>
    private bool Survey(double seconds, CancellationToken deadline)
    {
        var clock = Stopwatch.StartNew();
        foreach (long point in Spread.Over(_campaign.Grid.Count).Take(MostDraws))
        {
            _drawn++;
            if (!_evaluator.Point.MoveTo(point))
            {
                continue;
            }

            _tried.Add(point);
            double before = clock.Elapsed.TotalSeconds;
            var simulation = TryEvaluate(deadline);
            _seconds.Add(clock.Elapsed.TotalSeconds - before);
            if (deadline.IsCancellationRequested)
            {
                return false;
            }

            _writer.Start(point).AddRecord(_evaluator.Point);
            _bytes += _writer.Bytes;
            Note(_evaluator.Point, simulation);
            if (_tried.Count == MostPoints || (clock.Elapsed.TotalSeconds > seconds && _tried.Count >= 3))
            {
                break;
            }
        }

        // The first point also paid for compiling the methods.
        if (_seconds.Count > 2)
        {
            _seconds[0] = Math.Min(_seconds[0], 3 * _seconds.Skip(1).Max());
        }

        return true;
    }

    private PointSimulation? TryEvaluate(CancellationToken cancel)
    {
        try
        {
            return _evaluator.Evaluate(known: null, cancel);
        }
        catch (Exception fault)
        {
            _evaluator.Point.Mark(Status.Failed, ItemEvaluator.Describe(fault));
            return null;
        }
    }

    private void Note(PointResult point, PointSimulation? simulation)
    {
        var pending = simulation?.Runs.SelectMany(run => run.Experiment.QueryIndexes).ToHashSet();
        if (pending is { Count: > 0 })
        {
            _simulated.Add(point.Copy());
        }

        var queries = point.Queries();
        HashSet<(Status, string)> seen = [];
        for (int i = 0; i < point.Answers.Length; i++)
        {
            var (method, query) = Math.DivRem(i, queries.Length);
            bool willBeSimulated = method == point.SimulationIndex && pending?.Contains(query) == true;
            if (point.Answers[i] is { Status: not Status.Ok } answer && !willBeSimulated)
            {
                var key = (answer.Status, answer.Status is Status.Unsupported or Status.Imprecise
                    ? $"{_campaign.Methods[method].Name} for {MetricInfo.Of(queries[query].Metric).Name} at "
                    : "");
                var before = _findings.GetValueOrDefault(key)
                    ?? new Finding(answer.Status, key.Item2, 0, point.Point, answer.Note ?? "");
                _findings[key] = before with { Points = before.Points + (seen.Add(key) ? 1 : 0) };
            }
        }
    }

    /// <summary>The best time of further passes over the same points: a long run spends its time in optimised code.</summary>
    private double TimeWarm(CancellationToken stop)
    {
        double best = double.PositiveInfinity;
        long[] points = [.. _tried.Order()];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < WarmSeconds && _seconds.Sum() < 2 * WarmSeconds;)
        {
            double before = clock.Elapsed.TotalSeconds;
            _writer.Start(0);
            foreach (long point in points)
            {
                _evaluator.Point.MoveTo(point);
                TryEvaluate(stop);
                _writer.AddSettled(_evaluator.Point, computed: true);
            }

            best = Math.Min(best, clock.Elapsed.TotalSeconds - before);
        }

        return best;
    }
}
