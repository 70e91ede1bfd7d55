using static DpsCluster.Queueing.Discipline;

namespace DpsCluster.Queueing.Tests;

/// <summary>A model of two classes for each kind that the manual tells apart, and every question about such a model.</summary>
internal static class ModelKinds
{
    /// <summary>Only the first has so many tiny sizes that a wait makes the mean slowdown infinite.</summary>
    private static readonly SizeLaw Light = Exp(1), Phased = Steady(2), Heavy = Pareto.FromMean(5, 2);

    public static (string Name, QueueModel Model)[] Plain { get; } =
    [
        ("exponential", Shared(Exp(2), weight: 3)),
        ("exponential with batches", Shared(Exp(2), weight: 3, new FixedBatch(2))),
        ("phase-type", Shared(Phased, weight: 3)),
        ("phase-type with batches", Shared(Phased, weight: 3, new FixedBatch(2))),
        ("any law", Shared(Heavy, weight: 3)),
        ("any law with batches", Shared(Heavy, weight: 3, new FixedBatch(2))),
        ("any law with equal weights", Shared(Heavy, weight: 1)),
        ("`limit`, phase-type with batches", Shared(Phased, weight: 3, new FixedBatch(2), limit: 4)),
        ("`limit`, any law", Shared(Heavy, weight: 3, limit: 4)),
        ("`limit`, any law with equal weights", Shared(Heavy, weight: 1, limit: 4)),
    ];

    public static (string Name, QueueModel Model)[] Eager { get; } =
    [
        ("eager `ps`", Impatient(EagerPolicy.ProcessorSharing, Light, admitIdle: 0.5)),
        ("eager `ps` with `admit_idle`", Impatient(EagerPolicy.ProcessorSharing, Light, admitIdle: 1)),
        ("eager `cd`", Impatient(EagerPolicy.CapacityDivision, Light, admitIdle: 0.5)),
        ("eager `ps`, any law", Impatient(EagerPolicy.ProcessorSharing, Heavy, admitIdle: 0.5)),
    ];

    public static (string Name, QueueModel Model)[] Servers { get; } =
    [
        ("`dps` on several servers", Served(new(Dps, 2), Light)),
        ("`dps` on several servers, any law", Served(new(Dps, 2), Heavy)),
        ("`dps` on several servers, any law with equal weights", Served(new(Dps, 2), Heavy, weight: 1)),
        ("`gps`", Served(new(Gps), Light)),
        ("`gps` with a `limit` and batches",
            On(new(Gps, 2, limit: 4), Open(0.1, Light), Open(0.1, Phased, 3, null, new FixedBatch(2)))),
        ("`gps`, any law", Served(new(Gps), Heavy)),
        ("`priority`", Served(new(Discipline.Priority), Light)),
        ("`fcfs`, any law", Served(new(Fcfs), Heavy)),
        ("`fcfs` on several servers", Served(new(Fcfs, 2), Phased)),
        ("`fcfs` on several servers, any law", Served(new(Fcfs, 2), Heavy)),
        ("`fcfs` with bursts", Served(new(Fcfs), Phased, process: Bursts)),
        ("`srpt`, any law", Served(new(Srpt), Heavy)),
        ("`las`, any law", Served(new(Las), Heavy)),
        ("`srpt` on several servers", Served(new(Srpt, 2), Light)),
        ("`concurrency` under `dps`", Served(new(Dps, concurrency: 2), Phased)),
        ("`concurrency` under `gps`", Served(new(Gps, concurrency: 2), Phased)),
        ("bursts", Served(new(Dps), Light, process: Bursts)),
        ("`map` arrivals", Served(new(Dps), Light, process: Fitted)),
        ("renewal arrivals with phase-type gaps", Served(new(Dps), Light, process: new RenewalProcess(Phased))),
        ("renewal arrivals with any gaps", Served(new(Dps), Light, process: new RenewalProcess(Heavy))),
        ("a closed class", On(new(Dps), Open(0.05, Light), Closed(2, Steady(40), Light, 3))),
        ("a closed class, any law with equal weights", On(new(Dps), Open(0.05, Light), Closed(2, Lomax.FromMean(5, 40), Heavy))),
    ];

    public static Query[] Queries { get; } =
    [
        .. from info in MetricInfo.All
           from jobClass in (int[])[.. info.PerClass ? [0, 1] : Array.Empty<int>(), .. info.Overall ? [All] : Array.Empty<int>()]
           let at = info.At switch { AtKind.Time => 8, AtKind.Count => 1, AtKind.Size or AtKind.Probability => 0.5, _ => 0 }
           select info.At == AtKind.Counts ? Query.JointPmf([1, 1]) : new Query(info.Metric, jobClass, at),
    ];

    private static DpsModel Shared(SizeLaw second, double weight, BatchLaw? batch = null, int? limit = null) =>
        new([Loaded(0.1, Light), Loaded(0.1, second, weight, batch)], limit);

    private static EagerTolerantModel Impatient(EagerPolicy policy, SizeLaw size, double admitIdle) =>
        new(policy, limit: 3, admit: 0.5, admitIdle, Loaded(0.2, size), Loaded(0.2, size));

    private static QueueModel Served(Server server, SizeLaw second, double weight = 3, ArrivalProcess? process = null) =>
        On(server, Open(0.05, server.Places is null ? Light : Phased), Open(0.05, second, weight, process));
}
