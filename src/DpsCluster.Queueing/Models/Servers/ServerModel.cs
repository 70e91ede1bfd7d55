using System.Collections.Immutable;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>
/// Any server under any traffic: all of <c>type: dps</c> that a <see cref="DpsModel"/> is not. The rate of a closed class
/// is the one that it would have if its jobs never had to share.
/// </summary>
internal sealed class ServerModel : QueueModel, IModelType
{
    private readonly Dictionary<double, ServerModel?> _parts = [];

    /// <summary>The server as given, with the bounds that only open arrivals would reach.</summary>
    private readonly Server _given;

    private ServerModel(
        Server server, ImmutableArray<JobClass> classes, IEnumerable<Source?> sources, ImmutableArray<Population?> populations,
        double backlogWeight)
        : base(classes)
    {
        (Sources, Populations, BacklogWeight) = ([.. sources.OfType<Source>()], populations, backlogWeight);
        Users = populations.Sum(population => population?.Users ?? 0);
        OpenLoad = Sources.Sum(source => source.Traffic.Load);

        // A limit or concurrency that the users are too few to reach is dropped. A class with no arrivals adds the tagged job.
        _given = server;
        bool Binds(int? most) => !Sources.IsEmpty || most < Users + (classes.Any(one => one.Rate == 0) ? 1 : 0);
        Server = server with
        {
            Limit = Binds(server.Limit) ? server.Limit : null,
            Concurrency = Binds(server.Concurrency) ? server.Concurrency : null,
        };
    }

    public Server Server { get; }

    /// <summary>The streams that bring the open classes. At most one is a Poisson stream.</summary>
    public ImmutableArray<Source> Sources { get; }

    /// <summary>For each class, its users if it is closed and has any.</summary>
    public ImmutableArray<Population?> Populations { get; }

    /// <summary>In a <see cref="PartFor"/> under gps, the weight of the overloaded classes that were left out.</summary>
    public double BacklogWeight { get; }

    public int Users { get; }

    /// <summary>The work that the open classes offer per unit time.</summary>
    public double OpenLoad { get; }

    public bool HasPoissonSources => Sources.All(source => source.Process is null);

    public bool HasSingleArrivals => Sources.All(source => source.Traffic.HasSingleArrivals);

    /// <summary>The classes that have arrivals.</summary>
    public int[] Arriving => field ??= [.. Enumerable.Range(0, Classes.Length).Where(k => Classes[k].Rate > 0)];

    /// <summary>The most jobs that are ever present; perhaps infinite.</summary>
    public double MostPresent => Server.Limit ?? (Sources.IsEmpty ? Users : double.PositiveInfinity);

    public Stability Stability => field ??= new Stability(this);

    static string IModelType.Description => "dps queues with several servers, another discipline or other arrivals";

    internal override string? Instability =>
        Enumerable.Range(0, Classes.Length).All(k => InstabilityOf(k) is not null) ? InstabilityOf(Arriving[0]) : null;

    /// <summary>A <see cref="DpsModel"/> if that can describe the queue, and otherwise a <see cref="ServerModel"/>.</summary>
    /// <param name="traffic">Each class's arrivals. The rate of a closed class is not read.</param>
    /// <param name="joint">The joint batches that bring the open classes, if any.</param>
    /// <param name="merged">The process of all open classes together, if they have one.</param>
    public static QueueModel Of(
        Server server, IReadOnlyList<ClassArrivals> traffic, JointBatch[]? joint = null, ArrivalProcess? merged = null)
    {
        ImmutableArray<Population?> populations = [.. traffic.Select(one => one.Population?.Users > 0 ? one.Population : null)];
        ImmutableArray<JobClass> classes =
        [
            .. traffic.Select((one, k) => one.Population is { } closed
                ? one.Class.AtRate(closed.Users / (closed.MeanThink + one.Class.Size.Mean))
                : joint is null ? one.Class : one.Class.AtRate(joint.Sum(batch => batch.Rate * batch.Jobs[k]))),
        ];
        var open = Enumerable.Range(0, classes.Length).Where(k => traffic[k].Population is null)
            .ToLookup(k => traffic[k].Process is { IsPoisson: false });
        var model = new ServerModel(
            server,
            classes,
            [
                Source.Of(classes, open[false], joint ?? [], merged),
                .. open[true].Select(k => Source.Of(classes, [k], [], traffic[k].Process)),
            ],
            populations,
            backlogWeight: 0);
        int permanent = populations.Sum(population => population is { Think: null } ? population.Users : 0);
        return permanent >= model.Server.Limit
            ? throw Require.Refuse("limit", server.Limit!.Value, Invariant($"above the {permanent} users who do not think"))
            : model.Simplest();
    }

    /// <summary>
    /// The stable model in which a stable class fares as it does here: under priority without the classes below it, and
    /// under gps with a weight in place of the overloaded ones. Null if that leaves no arrivals.
    /// </summary>
    /// <param name="jobClass">Below 0 for all classes together.</param>
    public ServerModel? PartFor(int jobClass)
    {
        bool isRanked = Server is { Rule: Discipline.Priority, Places: null, Limit: null } && jobClass >= 0;
        double least = isRanked ? Classes[jobClass].Weight : 0;
        bool Keeps(int k) => Classes[k].Weight >= least && InstabilityOf(k) is null;
        if (Arriving.All(Keeps))
        {
            return this;
        }

        lock (_parts)
        {
            return _parts.TryGetValue(least, out var part) ? part
                : _parts[least] = Arriving.Any(Keeps) ? Derive(Server, Keeps, 1, Stability.BacklogWeight) : null;
        }
    }

    /// <summary>The same traffic on one server, slowed down in place of making that server faster.</summary>
    public QueueModel Pooled() => Derive(Server with { Cores = 1 }, _ => true, Server.Cores, 0).Simplest();

    /// <summary>The same server and batches, under Poisson arrivals at these rates.</summary>
    public QueueModel WithPoissonArrivals(IReadOnlyList<double> rates)
    {
        var (classes, joint) = Merge(rates);
        return Of(_given, [.. classes.Select(jobClass => new ClassArrivals(jobClass))], joint);
    }

    /// <summary>The jobs and batches at these rates, as though they came to one server as Poisson arrivals.</summary>
    public DpsModel Traffic(IReadOnlyList<double> rates, int? limit = null) => Merge(rates) switch
    {
        (var classes, null) => new DpsModel([.. classes], limit),
        var (classes, joint) => DpsModel.WithJointBatches([.. classes.Select(given => (given.Size, given.Weight))], joint, limit),
    };

    /// <summary>The same queue as a <see cref="DpsModel"/>, if it is one for the classes that have arrivals.</summary>
    public DpsModel? AsDps() => Server is { Cores: 1, Places: null } && HasPoissonSources && Users == 0
        && (Server.Rule == Discipline.Dps || (SharesEqually && BacklogWeight == 0))
        ? Traffic([.. Classes.Select(jobClass => jobClass.Rate)], Server.Limit)
        : null;

    /// <summary>Whether all jobs present always have the same speed.</summary>
    public bool SharesEqually => Server.SharesByCounts
        && (Server.Rule == Discipline.Gps ? Arriving.Length == 1 : Arriving.DistinctBy(k => Classes[k].Weight).Count() == 1);

    public Sharing NewSharing() => new(Server.Rule, Server.Capacity, [.. Classes.Select(one => one.Weight)], BacklogWeight);

    /// <summary>The range of a class's number of jobs. The upper end may be infinite.</summary>
    public (double Least, double Most) JobsOf(int jobClass)
    {
        double Permanent(int k) => Populations[k] is { Think: null } permanent ? permanent.Users : 0;
        double room = MostPresent - Arriving.Sum(Permanent) + Permanent(jobClass);
        return (Permanent(jobClass), Classes[jobClass].Rate == 0 ? 0 : Math.Min(room, Populations[jobClass]?.Users ?? room));
    }

    /// <summary>Whether a job may, on arrival, find no service at all. A user who does not think keeps a core.</summary>
    public bool CanWait(int jobClass) =>
        Server.Places < MostPresent + (Classes[jobClass].Rate == 0 && Server.Limit is null ? 1 : 0)
        || (Server.Rule == Discipline.Priority
        && Populations[jobClass] is not { Think: null }
        && Math.Min(MostPresent - 1, Arriving.Where(k => Classes[k].Weight > Classes[jobClass].Weight).Sum(k => JobsOf(k).Most))
            >= Server.Capacity);

    internal override string? InstabilityOf(int jobClass) => Stability.ReasonOf(jobClass);

    private protected override void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("server").Add((int)Server.Discipline).Add([Server.Cores, _given.Concurrency ?? 0, _given.Limit ?? 0]);
        fingerprint.Add(BacklogWeight).Add(Sources.Length);
        foreach (var source in Sources)
        {
            source.AddTo(fingerprint);
        }

        foreach (int k in Arriving)
        {
            Populations[k]?.AddTo(fingerprint.Add(k));
        }
    }

    private QueueModel Simplest() => Server.Rule == Discipline.Dps && AsDps() is { } plain ? plain : this;

    private ServerModel Derive(Server server, Func<int, bool> keeps, double slowing, double backlogWeight) => new(
        server,
        [.. Classes.Select((given, k) => given.AtRate(keeps(k) ? given.Rate / slowing : 0))],
        Sources.Select(source => source.Derive(keeps, slowing)),
        [.. Populations.Select(
            (users, k) => users is null || !keeps(k) ? null : users with { TimeScale = slowing * users.TimeScale })],
        backlogWeight);

    /// <summary>
    /// The classes at these rates, and their joint batches if they have any, among which a closed class comes alone.
    /// </summary>
    private (JobClass[] Classes, JointBatch[]? Joint) Merge(IReadOnlyList<double> rates)
    {
        JobClass[] classes = [.. Classes.Select((given, k) => given.AtRate(rates[k]))];
        if (Sources is not [{ Traffic.JointBatches: [_, ..] batches } source])
        {
            return (classes, null);
        }

        JointBatch Batch(double rate, Func<int, int> jobs) => new(rate, [.. Enumerable.Range(0, classes.Length).Select(jobs)]);
        return (classes,
        [
            .. batches.Select(batch => Batch(batch.Rate, k => source.Classes.IndexOf(k) is >= 0 and var i ? batch.Jobs[i] : 0)),
            .. Arriving.Except(source.Classes).Select(closed => Batch(rates[closed], k => k == closed ? 1 : 0)),
        ]);
    }
}
