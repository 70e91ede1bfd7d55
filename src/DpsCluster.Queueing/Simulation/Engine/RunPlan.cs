using System.Collections.Concurrent;
using static DpsCluster.Queueing.Simulation.LawScales;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// What the engine needs to know of a model: how to build its path, and the orders of magnitude by which that is cut into
/// independent groups. A queue that empties regenerates there. One that seldom does starts each slice near its stationary
/// state, warms up, and is cut into groups that are each longer than the warm-up.
/// </summary>
internal abstract class RunPlan(QueueModel model, DpsModel offered)
{
    /// <summary>A queue is seldom empty if its usual state is this many times likelier than an empty one.</summary>
    private protected const double SeldomEmptyRatio = 30;

    private protected const double ShortestWarmUpJobs = 200, LongestWarmUpJobs = 2e6;

    private const int ResidualSteps = 32;

    private readonly ConcurrentDictionary<SizeLaw, double[]> _residualQuantiles = [];
    private double? _relaxationJobs, _clockRounding;

    public QueueModel Model => model;

    /// <summary>The jobs that the arrival process draws, with their rates, sizes and batches.</summary>
    public DpsModel Offered => offered;

    public bool SeldomEmpty { get; private protected init; }

    /// <summary>Whether its groups end at regeneration points, so that they need no warm-up and are independent.</summary>
    public virtual bool Regenerates => !SeldomEmpty;

    /// <summary>A group ends just before a batch that finds at most so many jobs.</summary>
    public virtual int GroupLevel => SeldomEmpty ? int.MaxValue : 0;

    /// <summary>Whether each group is an independent replication, because one path would never forget its start.</summary>
    public bool IsReplicated { get; private protected init; }

    /// <summary>Whether all arrivals are Poisson arrivals, which see time averages.</summary>
    public bool IsPoisson { get; private protected init; } = true;

    /// <summary>The speed at which a busy server works off all that arrives; null if some is refused or it has none.</summary>
    public double? WorkSpeed { get; private protected init; }

    /// <summary>The variance of the work that arrives, over what it would be with Poisson arrivals.</summary>
    public double VarianceRatio { get; private protected init; } = 1;

    /// <inheritdoc cref="Experiment.SecondsPerJob"/>
    public double SecondsPerJob { get; private protected init; } = 4e-8;

    /// <summary>The most jobs that the event loop admits.</summary>
    public int Capacity { get; private protected init; } = int.MaxValue;

    /// <summary>Roughly the jobs drawn per unit time.</summary>
    public double JobRate { get; private protected init; }

    /// <summary>Roughly the mean number of jobs present.</summary>
    public double TypicalJobs { get; private protected init; }

    /// <summary>The mean number of other jobs in a job's batch.</summary>
    public double Companions { get; private protected init; }

    /// <summary>The length of the warm-up of a queue that does not regenerate; 0 for any other.</summary>
    public virtual double WarmUpJobs => SeldomEmpty ? Math.Clamp(RelaxationJobs, ShortestWarmUpJobs, LongestWarmUpJobs) : 0;

    /// <summary>Groups that do not end at a regeneration are nearly independent if they are this long.</summary>
    public virtual double LeastGroupJobs => 2 * WarmUpJobs;

    /// <summary>Whether the queue needs a longer warm-up than can be afforded.</summary>
    public virtual bool RemembersStart => SeldomEmpty && RelaxationJobs > LongestWarmUpJobs;

    /// <summary>Roughly the jobs in a long cycle.</summary>
    public virtual double LongCycleJobs => 16 * (1 + Companions) + (SeldomEmpty ? WarmUpJobs : 8 * JobRate * Workload.Memory);

    /// <summary>
    /// The rounding error of a sojourn time: a difference of two readings of a clock that runs for a whole cycle.
    /// </summary>
    public double ClockRounding => _clockRounding ??= 1e-15 * offered.Classes.Index().Where(entry => entry.Item.Rate > 0)
        .Max(entry => LongCycleJobs / JobRate * ClockedShare + BusyPeriod(entry.Index, MemorySpan(entry.Item.Size)));

    /// <summary>Why nothing can be simulated, or null.</summary>
    public string? Obstacle { get; private protected init; }

    public RareEvents RareEvents => field ??= new RareEvents(this);

    public LeastSizes LeastSizes => field ??= new LeastSizes(this);

    /// <summary>The jobs after which a path has forgotten its start.</summary>
    public double RelaxationJobs => _relaxationJobs ??= JobRate * (Turnover() + 20 * Workload.Memory);

    private protected abstract Diffusion Workload { get; }

    /// <summary>A generous bound on the share of a cycle in which the clock runs: it stands while the queue is empty.</summary>
    private double ClockedShare => Regenerates ? Math.Min(1, 20 * JobRate * model.Classes.Max(one => one.Size.Mean)) : 1;

    private protected virtual PathRules Rules => new(model.Classes.Length, Capacity, SeldomRestarts: !Regenerates);

    private MinimumRunLength Length => field ??= new MinimumRunLength(offered, Workload);

    public static RunPlan Of(QueueModel model) => model switch
    {
        DpsModel dps => new DpsPlan(dps),
        EagerTolerantModel queue => new EagerTolerantPlan(queue),
        ServerModel server => new ServerPlan(server),
        _ => throw new NotSupportedException($"{model.GetType().Name} has no simulator"),
    };

    public virtual MinimumRunLength LengthFor(Query query) => Length;

    /// <summary>An empty path, or one that is to become a copy of another and read ahead on its tape.</summary>
    public abstract SamplePath NewPath(ref RandomStream random, SamplePath? trunk = null);

    /// <summary>
    /// An empty path that draws even the jobs that are sure to be refused, and whose users have begun to think.
    /// </summary>
    public virtual SamplePath NewWholePath(ref RandomStream random) =>
        new EventLoop<Dps>(new Dps(model), PoissonTape(ref random), Rules with { IsPoisson = false });

    /// <summary>Fills an empty path as a queue that does not regenerate usually is.</summary>
    public abstract void FillInitialState(SamplePath path, ref RandomStream random);

    /// <summary>The most jobs of a class that are ever present, if it has arrivals; perhaps infinite.</summary>
    public virtual double MostJobs(int jobClass) => Capacity < int.MaxValue ? Capacity : double.PositiveInfinity;

    public virtual bool CanRefuse(int jobClass) => true;

    /// <summary>Whether a job of a class can wait unserved, however small it is.</summary>
    public virtual bool CanWait(int jobClass) => false;

    /// <summary>
    /// The probability that a job of a class that can be refused is, when it arrives alone and finds these counts.
    /// </summary>
    public virtual double Refusal(ReadOnlySpan<int> counts, int present) => present >= Capacity ? 1 : 0;

    /// <summary>Roughly the class's jobs that are drawn per unit time.</summary>
    public double AdmittedRate(int jobClass) => offered.Classes[jobClass].Rate * JobRate / offered.Rate;

    /// <summary>Roughly the mean sojourn time of a job of a given size.</summary>
    public abstract double TypicalSojourn(int jobClass, double size);

    /// <summary>Roughly the length of the busy period that so much work starts.</summary>
    public abstract double BusyPeriod(int jobClass, double work);

    /// <summary>
    /// By what multiple of its own sojourn time one more job of another class can delay a job; perhaps infinite.
    /// </summary>
    public abstract double Interference(int other, int jobClass);

    /// <summary>The least and the greatest ratio that a job's sojourn time can have to its size.</summary>
    public abstract (double Least, double Most) Slowdown(int jobClass);

    /// <summary>
    /// Whether a job's speed depends on neither its size nor its place in a line, so that it can be made longer.
    /// </summary>
    public abstract bool SharesByCounts(int jobClass);

    /// <summary>Why no run gives a valid interval for a query, or null.</summary>
    public string? Flaw(Query query) => FlawOfModel(query)
        ?? (query.Metric == Metric.MeanSlowdown && Enumerable.Range(0, model.Classes.Length).Any(k =>
            (query.IsOverall || k == query.Class) && model.Classes[k] is { Rate: > 0, Size.IndexAtZero: <= 2 } && CanWait(k))
            ? "tiny jobs can wait, so the mean slowdown's estimator has infinite variance; ask for slowdown_quantile"
            : RemembersStart ? "the queue is seldom empty and forgets its start too slowly for a warm-up" : null);

    /// <summary>Why the model leaves the estimator of a query with infinite variance or with no limit, or null.</summary>
    private protected abstract string? FlawOfModel(Query query);

    private protected JobTape PoissonTape(ref RandomStream random) => new(new PoissonArrivals(offered, ref random));

    /// <summary>The time in which a queue that is seldom empty replaces the jobs that it started with.</summary>
    private protected abstract double Turnover();

    private protected static string? LacksMoment(IEnumerable<JobClass> classes, int order) =>
        classes.Any(jobClass => jobClass.Rate > 0 && jobClass.Size.TailIndex <= order)
            ? $"a size law has no moment of order {order}, so the estimator has infinite variance"
            : null;

    /// <summary>Draws a residual size from a table of quantiles. The warm-up removes the discretisation error.</summary>
    private protected double DrawResidual(SizeLaw law, ref RandomStream random)
    {
        double[] quantiles = _residualQuantiles.GetOrAdd(law, static law =>
        [
            .. Enumerable.Range(0, ResidualSteps + 1)
                .Select(i => ResidualQuantile(law, Math.Max(0.25, ResidualSteps - i) / ResidualSteps)),
        ]);
        double position = random.NextUniform() * ResidualSteps;
        return Linear.Between(quantiles[(int)position], quantiles[(int)position + 1], position % 1);
    }
}
