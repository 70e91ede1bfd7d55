using System.Collections.Immutable;
using static System.FormattableString;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// How long a run must be before its intervals are valid. The lengths, in jobs of all classes, follow from the model alone:
/// a rule that looked at the sample would pass most easily when the sample had missed the long cycles.
/// </summary>
internal sealed class MinimumRunLength
{
    /// <summary>The relaxation times that a run must span.</summary>
    private const double Relaxations = 400;

    /// <summary>No run is this long.</summary>
    private const double Unreachable = 1e12;

    private readonly double _forMainClasses;

    /// <param name="traffic">The jobs that arrive.</param>
    /// <param name="workload">The workload as a diffusion, which forgets its past in a time of variance / drift².</param>
    public MinimumRunLength(DpsModel traffic, Diffusion workload)
    {
        Classes = [.. Enumerable.Range(0, traffic.Classes.Length).Select(k => ClassTraffic.Of(traffic, k))];
        double forLoad = Relaxations * workload.JobRate * workload.Variance / Math.Pow(workload.Drift, 2);
        ToSettle = Math.Max(forLoad, ClassTraffic.FairSample * workload.JobRate * workload.Cycle);
        double mainLoad = 0.1 * traffic.Load / Classes.Count(jobClass => jobClass.Load > 0);
        _forMainClasses = Classes.Where(jobClass => jobClass.Load >= mainLoad).Max(jobClass => jobClass.ToSample);
    }

    public ImmutableArray<ClassTraffic> Classes { get; }

    /// <summary>The length that the load demands.</summary>
    public double ToSettle { get; }

    public bool CanSettle => ToSettle < Unreachable;

    /// <summary>
    /// How far past its length a slice may go to end its cycle: so far that a run that can settle never gets there.
    /// </summary>
    public long Overrun(long jobs) => CanSettle ? (long)Math.Max(1 << 28, ToSettle / 4) : Math.Max(1 << 20, 4 * jobs);

    /// <summary>
    /// The length that gives a fair sample of the sizes and batches of a class, and of those that carry the load.
    /// </summary>
    public double ToSample(int classIndex) =>
        Math.Max(_forMainClasses, classIndex == Query.AllClasses ? 0 : Classes[classIndex].ToSample);

    /// <summary>
    /// The least length for a query. A probability is bounded, so that large jobs and batches count by their share of the time
    /// alone and need no fair sample. Times given the size need none of the tagged job's own class.
    /// </summary>
    public double For(Query query) => Math.Max(ToSettleFor(query), ToSample(query));

    /// <summary>Why a run of so many jobs is too short for a query; null if it is not.</summary>
    /// <param name="perJob">The jobs that the run's length counts for each of them, if it simulates more than one path.</param>
    public string? Shortfall(Query query, double jobs, double perJob = 1)
    {
        double needed = For(query) * perJob;
        string cause =
            ToSettleFor(query) >= ToSample(query) ? "at this load and variability" : "for a fair sample of rare or large jobs";
        return jobs >= For(query) ? null
            : $"a valid interval needs {(needed < 1e18 ? Invariant($"about {needed:0.0e0}") : "more than 1e18")} jobs {cause}";
    }

    /// <summary>A second moment is carried by queues several times the mean, which come that much more seldom.</summary>
    private double ToSettleFor(Query query) => query.Metric.Power() == 2 ? 8 * ToSettle : ToSettle;

    private double ToSample(Query query) => query.Metric switch
    {
        Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput or Metric.JobsSecondMoment => ToSample(query.Class),
        Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile or Metric.MeanSlowdown or Metric.Throughput => _forMainClasses,
        _ => 0,
    };
}
