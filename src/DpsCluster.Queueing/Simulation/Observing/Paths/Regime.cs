namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// How a model's path is cut into independent blocks. A queue that empties regenerates there. One that seldom does is
/// started afresh for each block, near its stationary state, and warmed up for many times its time of relaxation.
/// </summary>
internal abstract class Regime(QueueModel model)
{
    /// <summary>A warm-up outlasts, twice over, all but this share of the jobs present at its start.</summary>
    private const double Stragglers = 1e-3;
    private const double ShortestWarmUpJobs = 200, LongestWarmUpJobs = 2e6;
    private const int ResidualSteps = 32, SettlingMemories = 600;

    private readonly double[]?[] _residualQuantiles = new double[model.Classes.Length][];
    private double? _relaxation, _memory;

    public QueueModel Model => model;

    /// <summary>Whether the queue is too seldom empty to regenerate there.</summary>
    public bool IsCrowded { get; private protected init; }

    /// <summary>Roughly the jobs admitted per unit time.</summary>
    public double JobRate { get; private protected init; }

    /// <summary>Roughly the mean number of jobs present.</summary>
    public double TypicalJobs { get; private protected init; }

    /// <summary>The mean number of other jobs in a job's batch.</summary>
    public double Companions { get; private protected init; }

    /// <summary>The length of a crowded queue's warm-up.</summary>
    public double WarmUp =>
        Math.Clamp(_relaxation ??= Turnover() + 20 * LengthMemory(), ShortestWarmUpJobs / JobRate, LongestWarmUpJobs / JobRate);

    /// <summary>Whether the queue needs a longer warm-up than can be afforded.</summary>
    public bool RemembersStart => IsCrowded && WarmUp < _relaxation;

    /// <summary>
    /// The jobs that a run of cycles needs to have met the long ones. It follows from the model, since a rule that looks
    /// at the sample passes most easily when the sample has missed them.
    /// </summary>
    public virtual double SettlingJobs(Query query) => IsCrowded ? 0 : SettlingMemories * JobRate * (_memory ??= LengthMemory());

    public static Regime Of(QueueModel model) =>
        model is DpsModel dps ? new DpsRegime(dps) : new EagerTolerantRegime((EagerTolerantModel)model);

    public abstract QueuePath NewPath(Draws draws);

    /// <summary>Fills an empty path as a crowded queue usually is.</summary>
    public abstract void Crowd(QueuePath path, Draws draws);

    /// <summary>Roughly the mean sojourn time of a job of a given size.</summary>
    public abstract double TypicalSojourn(int jobClass, double size);

    /// <summary>The least and the greatest ratio that a job's sojourn time can have to its size.</summary>
    public abstract (double Least, double Most) Slowdown(int jobClass);

    /// <summary>Why the sizes leave the estimator of a query with infinite variance, or null if they do not.</summary>
    public abstract string? InfiniteVariance(Query query);

    /// <summary>The time in which a crowded queue replaces the jobs that it started with.</summary>
    private protected abstract double Turnover();

    /// <summary>σ²/drift² of the workload: half the relaxation time of a reflected Brownian motion.</summary>
    private protected abstract double LengthMemory();

    /// <summary>The service after which the jobs present at a start no longer matter.</summary>
    private protected static double MemorySpan(SizeLaw law) => 2 * ResidualQuantile(law, Stragglers);

    /// <summary>E[B²], but for sizes too rare to matter to a warm-up.</summary>
    private protected static double SecondMoment(SizeLaw law) => law.LimitedMoment(2, MemorySpan(law));

    private protected static string? LacksMoment(IEnumerable<JobClass> classes, int order) =>
        classes.Any(jobClass => jobClass.Rate > 0 && jobClass.Size.TailIndex <= order)
            ? $"a size law has no moment of order {order}, so the estimator has infinite variance"
            : null;

    /// <summary>The work left of a job found present, from a table of quantiles: the warm-up mends what that misses.</summary>
    private protected double DrawResidual(int jobClass, Draws draws)
    {
        double[] quantiles = _residualQuantiles[jobClass] ??=
        [
            .. Enumerable.Range(0, ResidualSteps + 1)
                .Select(i => ResidualQuantile(model.Classes[jobClass].Size, Math.Max(0.25, ResidualSteps - i) / ResidualSteps)),
        ];
        double position = draws.Uniform() * ResidualSteps;
        return Linear.Between(quantiles[(int)position], quantiles[(int)position + 1], position % 1);
    }

    private static double ResidualQuantile(SizeLaw law, double tail) =>
        Math.Min(1e12 * law.Mean, Special.LeastWhere(size => law.Excess(size) <= tail * law.Mean));
}
