using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>
/// The runs that answer some queries about one model, and the rule that ends them. A run ends at the first slice after which
/// it has the precision needed, so its result does not depend on who ran the slices.
/// </summary>
internal abstract class SimulationRuns(SimulationSettings settings, long seed)
{
    /// <summary>A run this short, in CPU seconds, is not shared out: the worker that begins it runs it.</summary>
    public const double InlineSeconds = 0.05;

    public List<SimulationRun> Runs { get; } = [];

    public long Seed => seed;

    public bool IsSettled => !Runs.Exists(NeedsMore);

    /// <summary>The work done, at each experiment's nominal speed.</summary>
    public double NominalSeconds => Runs.Sum(run => run.Jobs * run.Experiment.SecondsPerJob);

    /// <summary>A forecast of the work still needed, at those speeds.</summary>
    public double NominalSecondsLeft => Runs.Sum(run => (JobsWanted(run) - run.Jobs) * run.Experiment.SecondsPerJob);

    protected SimulationSettings Settings => settings;

    /// <summary>Whether a run's next slice is run inline.</summary>
    public static bool RunsInline(SimulationRun run, double seconds = InlineSeconds) =>
        IsInline(run, run.Jobs + run.NextSliceJobs, seconds);

    /// <summary>Whether a slice that ends after so many jobs is.</summary>
    public static bool IsInline(SimulationRun run, long jobs, double seconds = InlineSeconds) =>
        jobs * run.Experiment.SecondsPerJob <= seconds;

    public UInt128 NextKey(SimulationRun run) => Slice.KeyOf(run.Experiment, seed, run.Slices, run.NextSliceJobs);

    public Slice RunNext(SimulationRun run, CancellationToken cancel) =>
        Slice.Run(run.Experiment, seed, run.Slices, run.NextSliceJobs, cancel);

    public bool NeedsMore(SimulationRun run) => JobsWanted(run) > run.Jobs;

    /// <summary>A forecast of the run's final length, which is its present length once it has ended.</summary>
    public long JobsWanted(SimulationRun run) => run.JobsWanted(PrecisionsOf(run));

    /// <summary>The length up to which slices are worth ordering ahead while the cores have other work.</summary>
    public virtual long JobsToOrder(SimulationRun run) => JobsWanted(run);

    /// <summary>Merges a run's next slice and records its estimates.</summary>
    public void Add(SimulationRun run, Slice slice)
    {
        run.Add([.. slice.Tally]);
        for (int i = 0; i < run.Estimates.Length; i++)
        {
            var estimate = run.Estimates[i];
            Record(
                run.Experiment.QueryIndexes[i],
                settings.Judge(estimate),
                estimate.HasInterval ? new ConfidenceInterval(estimate.Low, estimate.High) : ConfidenceInterval.None);
        }

        run.EndSatisfied(PrecisionsOf(run));
    }

    /// <summary>Plans the runs, and answers the queries that need none.</summary>
    protected void Plan(QueueModel model, Query[] queries, Span<Answer> answers, Span<ConfidenceInterval> intervals)
    {
        answers.Clear();
        Runs.AddRange(SimulationMethod.Plan(model, queries, settings, answers)
            .Select(experiment => new SimulationRun(experiment, settings.Confidence, settings.JobLimit)));
        for (int i = 0; i < answers.Length; i++)
        {
            intervals[i] = answers[i].HasValue ? new(answers[i].Value, answers[i].Value) : ConfidenceInterval.None;
        }
    }

    protected abstract void Record(int query, Answer answer, ConfidenceInterval interval);

    /// <summary>The precision that a query needs, given its latest estimate.</summary>
    protected virtual double PrecisionOf(int query, Estimate estimate) => settings.Precision;

    private Func<int, double>? PrecisionsOf(SimulationRun run) =>
        settings.Target is null ? null : i => PrecisionOf(run.Experiment.QueryIndexes[i], run.Estimates[i]);
}
