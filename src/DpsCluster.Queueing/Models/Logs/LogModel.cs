using System.Collections.Immutable;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>
/// A log's own jobs, at their own times, on any server. Its <see cref="QueueModel.Classes"/> hold rates, weights and mean sizes
/// only.
/// </summary>
internal sealed class LogModel : QueueModel, IModelType
{
    private LogModel(Server server, IReadOnlyList<double> weights, JobLog log, double stretch)
        : base(MeansOf(log, weights, stretch)) => (Server, Log, Stretch) = (server, log, stretch);

    public Server Server { get; }

    public JobLog Log { get; }

    /// <summary>Multiplies the log's times.</summary>
    public double Stretch { get; }

    public double Span => Stretch * Log.Span;

    /// <summary>The work over the span and the servers; infinite if all jobs come at once.</summary>
    public double OfferedLoad => Log.Work.Sum() / Span / Server.Cores;

    /// <summary>What a difference of two arrival times may have lost as doubles, up to a small part of the mean size.</summary>
    public double TimeRounding => Math.Min(Stretch * Log.TimeRounding, 1e-5 * Log.Work.Sum() / Log.Times.Length);

    /// <summary>What a reader of its results should know, or null.</summary>
    public string? Caveat
    {
        get
        {
            double ties = (double)Log.Ties / Log.Times.Length, step = Stretch * Log.Resolution;
            string?[] caveats =
            [
                OfferedLoad * Server.Cores >= (1 - 1e-9) * Server.Capacity
                    ? Invariant($"the load is {OfferedLoad:G3}, with nothing to spare, so this depends on the log's length")
                    : null,
                ties >= 0.05 && Span > 0 && step >= 0.1 * Log.Work.Sum() / Log.Times.Length
                    ? Invariant($"the timestamps are coarse: {ties:0%} of the jobs tie with the one before, which makes bursts")
                    : null,
            ];
            return caveats is [null, null] ? null : string.Join("; ", caveats.OfType<string>());
        }
    }

    static string IModelType.Description => "logs";

    internal override string? Instability => null;

    /// <param name="load">The load to which the times are stretched; null leaves them as they are.</param>
    public static LogModel Of(Server server, IReadOnlyList<double> weights, JobLog log, double? load = null) =>
        load is null ? new(server, weights, log, 1)
        : log.Span > 0
        ? new(server, weights, log, log.Work.Sum() / log.Span / server.Cores / Require.Positive("load", load.Value))
        : throw new ModelException("all the log's jobs come at one time, so it cannot be stretched to a load. Remove 'load'");

    /// <inheritdoc cref="ServerModel.Pooled"/>
    public LogModel Pooled() =>
        new(Server with { Cores = 1 }, [.. Classes.Select(one => one.Weight)], Log, Stretch * Server.Cores);

    /// <summary>
    /// Single Poisson arrivals at the log's rates, with its sizes in any order; null if it has no such rates or laws.
    /// </summary>
    public QueueModel? WithPoissonArrivals() =>
        Span > 0 && Classes.Index().All(one => one.Item.Rate > 0 || Log.Jobs[one.Index] == 0)
        ? ServerModel.Of(
            Server, [.. Classes.Select((one, k) => new ClassArrivals(new(one.Rate, Log.Laws[k] ?? one.Size, one.Weight)))])
        : null;

    private protected override void AddTo(Fingerprint fingerprint) => fingerprint.Add("log").AddKey(Log.Identity).Add(Stretch)
        .Add([(int)Server.Discipline, Server.Cores, Server.Concurrency ?? 0, Server.Limit ?? 0]);

    /// <summary>A class that brings no work is given the log's mean size and no rate.</summary>
    private static ImmutableArray<JobClass> MeansOf(JobLog log, IReadOnlyList<double> weights, double stretch)
    {
        double work = log.Work.Sum(), span = log.Span > 0 ? stretch * log.Span : work;
        return
        [
            .. weights.Select((weight, k) => log.Work[k] > 0
                ? new JobClass(log.Jobs[k] / span, Deterministic.FromMean(log.Work[k] / log.Jobs[k]), weight)
                : new JobClass(0, Deterministic.FromMean(work / log.Times.Length), weight)),
        ];
    }
}
