using Akka.Actor;
using Akka.Cluster;

namespace DpsCluster.Actors;

internal sealed record MemberArrived(Address Address);

internal sealed record MemberLost(Address Address);

internal sealed record HeardFrom(Address Address);

/// <summary>Remove a member that has said goodbye.</summary>
internal sealed record RemoveMember(Address Address);

/// <summary>
/// Tells the gateway which workers are members of the cluster, and downs those that fall silent. It takes the place of a
/// split-brain resolver: the side with the coordinator always survives, however few workers it has.
/// </summary>
internal sealed class Membership : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TickLength = TimeSpan.FromMilliseconds(500);

    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly TimeSpan _suspectTimeout = Context.System.Settings.Config.GetTimeSpan("dps.cluster.suspect-timeout");
    private readonly TimeSpan _silenceTimeout = Context.System.Settings.Config.GetTimeSpan("dps.cluster.silence-timeout");
    private readonly Dictionary<Address, Watched> _workers = [];

    /// <summary>Members that were downed, whose earlier events may still be on their way.</summary>
    private readonly HashSet<UniqueAddress> _downed = [];

    public Membership()
    {
        Receive<ClusterEvent.IMemberEvent>(change => OnChange(change.Member));
        Receive<ClusterEvent.ReachabilityEvent>(change =>
            Find(change.Member)?.Suspected = change is ClusterEvent.UnreachableMember);
        Receive<HeardFrom>(heard => _workers.GetValueOrDefault(heard.Address)?.Silence = TimeSpan.Zero);
        Receive<RemoveMember>(remove => Down(remove.Address));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.ReachabilityEvent));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickLength);
    }

    private Watched? Find(Member member) =>
        _workers.TryGetValue(member.Address, out var worker) && worker.Identity == member.UniqueAddress ? worker : null;

    /// <summary>
    /// A worker may work as soon as it is joining: waiting until it is up would wait on every unreachable member.
    /// </summary>
    private void OnChange(Member member)
    {
        if (member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up)
        {
            if (member.HasRole(ClusterNode.WorkerRole) && !_downed.Contains(member.UniqueAddress)
                && _workers.TryAdd(member.Address, new Watched(member.UniqueAddress)))
            {
                Context.Parent.Tell(new MemberArrived(member.Address));
            }
        }
        else if (Find(member) is not null)
        {
            _workers.Remove(member.Address);
            Context.Parent.Tell(new MemberLost(member.Address));
        }
        else if (member.Status == MemberStatus.Removed)
        {
            _downed.Remove(member.UniqueAddress);
        }
    }

    /// <summary>Silence is counted in ticks, so that time which this process spends frozen is not held against workers.</summary>
    private void OnTick()
    {
        foreach (var (address, worker) in _workers.ToList())
        {
            worker.Silence += TickLength;
            if (worker.Silence > (worker.Suspected ? _suspectTimeout : _silenceTimeout))
            {
                Down(address);
                Context.Parent.Tell(new MemberLost(address));
            }
        }
    }

    private void Down(Address address)
    {
        if (_workers.Remove(address, out var worker))
        {
            _downed.Add(worker.Identity);
            _cluster.Down(address);
        }
    }

    private sealed record Tick;

    private sealed class Watched(UniqueAddress identity)
    {
        public UniqueAddress Identity => identity;

        /// <summary>Whether some member's failure detector finds it unreachable.</summary>
        public bool Suspected { get; set; }

        public TimeSpan Silence { get; set; }
    }
}
