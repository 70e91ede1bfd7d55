using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>
/// The simulations of one point and the rule that ends them. A run ends at the first slice after which it has the
/// precision asked and has decided its verdicts, so its result depends on the campaign alone.
/// </summary>
internal sealed class PointSimulation
{
    /// <summary>A run this short, in CPU seconds, is not worth sharing out: the worker that has the point runs it.</summary>
    private const double InlineSeconds = 0.05;

    /// <summary>An undecided verdict is given up at this fraction of the precision.</summary>
    private const double VerdictPrecision = 0.25;

    private readonly Judge _judge;
    private readonly SimulationSettings _settings;

    /// <param name="point">A point with a stable model, whose other methods have answered.</param>
    public PointSimulation(PointResult point, QueueModel model, Query[] queries, Judge judge)
    {
        Point = point;
        _judge = judge;
        _settings = point.Campaign.Simulation;
        var answers = point.AnswersOf(point.SimulationIndex);
        answers.Clear();
        var experiments = SimulationMethod.Plan(model, queries, _settings, answers);
        Methods.Simulation.Complete(model, queries, answers);
        for (int i = 0; i < answers.Length; i++)
        {
            point.Intervals[i] = answers[i].HasValue
                ? new ConfidenceInterval(answers[i].Value, answers[i].Value)
                : ConfidenceInterval.None;
        }

        Runs = experiments.ConvertAll(experiment => new SimulationRun(experiment, _settings.Confidence, _settings.JobLimit));
    }

    public PointResult Point { get; }

    public List<SimulationRun> Runs { get; }

    public bool IsSettled => !Runs.Exists(NeedsMore);

    /// <summary>For a point whose coordinates are set and are known to give a stable model.</summary>
    public static PointSimulation At(PointResult point, Judge judge) =>
        new(point, point.Campaign.Model.Build(point.Coordinates), point.Queries(), judge);

    public static bool RunsInline(SimulationRun run) =>
        (run.Jobs + run.NextSliceJobs) * run.Experiment.SecondsPerJob <= InlineSeconds;

    public UInt128 NextKey(SimulationRun run) => Slice.KeyOf(run.Experiment, Point.Campaign.Seed, run.Slices, run.NextSliceJobs);

    public bool NeedsMore(SimulationRun run) => JobsWanted(run) > run.Jobs;

    /// <summary>A forecast of the run's final length, which is its present length once it has ended.</summary>
    public long JobsWanted(SimulationRun run)
    {
        if (_settings.Jobs is not null || run.AtLimit)
        {
            return _settings.JobLimit;
        }

        double wanted = run.Slices == 0 ? run.NextSliceJobs : 0;
        for (int i = 0; i < run.Estimates.Length && run.Slices > 0; i++)
        {
            wanted = Math.Max(wanted, JobsWanted(run, i));
        }

        return wanted == 0 ? run.Jobs : Math.Clamp((long)Math.Min(wanted, 9e18), run.Jobs + 1, _settings.JobLimit);
    }

    /// <summary>Merges a run's next slice and writes its estimates into the point.</summary>
    public void Add(SimulationRun run, Slice slice)
    {
        run.Add([.. slice.Tally]);
        var answers = Point.AnswersOf(Point.SimulationIndex);
        for (int i = 0; i < run.Estimates.Length; i++)
        {
            var estimate = run.Estimates[i];
            int query = run.Experiment.QueryIndexes[i];
            answers[query] = _settings.Judge(estimate);
            Point.Intervals[query] = estimate.HasInterval
                ? new ConfidenceInterval(estimate.Low, estimate.High)
                : ConfidenceInterval.None;
            if (_settings.Jobs is null && JobsWanted(run, i) == 0)
            {
                run.End(i);
            }
        }
    }

    /// <summary>A forecast of the length that one estimate needs; 0 if it has what it needs.</summary>
    private double JobsWanted(SimulationRun run, int index)
    {
        var estimate = run.Estimates[index];
        double precision = _settings.Precision;
        if (estimate.Meets(precision) && estimate.Status == IntervalStatus.Valid
            && IsUndecided(run.Experiment.QueryIndexes[index]))
        {
            precision *= VerdictPrecision;
        }

        double growth = estimate.Status == IntervalStatus.NeverObserved
            ? double.PositiveInfinity
            : Math.Pow((estimate.Noise ?? estimate.RelativeHalfWidth) / precision, 2);

        // If its noise is small enough, it waits for something that the run has yet to see.
        return estimate.Meets(precision) ? 0 : Math.Max(estimate.LeastJobs, run.Jobs * (growth > 1 ? growth : 1.5) + 1);
    }

    private bool IsUndecided(int query)
    {
        for (int method = 0; method < Point.Campaign.Methods.Length; method++)
        {
            if (_judge.Of(Point, method, query) is { Outlier: Verdict.Undecided } judgement
                && judgement.Reference == Point.SimulationIndex)
            {
                return true;
            }
        }

        return false;
    }
}
