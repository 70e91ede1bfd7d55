using Akka.Actor;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>To a worker: say goodbye to the coordinator, and end the session once it answers.</summary>
internal sealed record LeaveCoordinator;

/// <summary>
/// Asks a coordinator for items and computes them off the mailbox, so that it answers while every core is busy.
/// </summary>
internal sealed class Worker : ReceiveActor, IWithTimers
{
    private const int TicksPerRequest = 5;
    private static readonly TimeSpan TickLength = TimeSpan.FromMilliseconds(200);

    private readonly WorkerSession _session;
    private readonly ulong _node = (ulong)Random.Shared.NextInt64();
    private readonly FragmentingLink _link;
    private readonly Dictionary<long, CancellationTokenSource> _held = [];

    /// <summary>The campaign's text so far; null once it is whole.</summary>
    private List<byte>? _download;
    private ComputePool? _pool;
    private bool _welcomed;

    /// <summary>Silence is counted in ticks, so that time spent frozen is not held against the coordinator.</summary>
    private long _ticks, _lastHeard;

    public Worker(WorkerSession session)
    {
        _session = session;
        _link = new FragmentingLink(session.Gateway, Self, _node, remote: session.Campaign is null);
        _download = session.Campaign is null ? [] : null;
        _pool = session.Campaign is { } campaign ? new ComputePool(campaign, session.Cores) : null;

        Receive<Tick>(_ => OnTick());
        Receive<Welcome>(_ => OnWelcome());
        Receive<CampaignChunk>(OnChunk);
        Receive<Campaign>(OnCampaign);
        Receive<ComputeItem>(OnItem);
        Receive<Fragment>(OnFragment);
        Receive<CancelItem>(cancel => Release(cancel.Id));
        Receive<ItemComputed>(OnComputed);
        Receive<ItemFaulted>(OnFaulted);
        Receive<LeaveCoordinator>(_ => OnLeave());
        Receive<Dismissed>(dismissed => End(dismissed.CampaignFinished ? SessionEnd.CampaignFinished : SessionEnd.Separated));
        Receive<TurnedAway>(refusal => Fail($"the coordinator turned this worker away: {refusal.Reason}"));
        Receive<Status.Failure>(failure =>
            Fail($"the coordinator's campaign cannot be read here: {failure.Cause.GetBaseException().Message}"));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Request();
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickLength);
    }

    protected override void PostStop()
    {
        ReleaseAll();
        _pool?.Close();
        _session.Ended.TrySetResult(SessionEnd.Separated);
    }

    private void OnTick()
    {
        // Joining a cluster can take long on a loaded machine.
        if ((++_ticks - _lastHeard) * TickLength > _session.SilenceTimeout * (_welcomed ? 1 : 2))
        {
            _link.Send(new Leave { Node = _node });
            End(SessionEnd.Separated);
        }
        else if (!_welcomed || _ticks % TicksPerRequest == 0)
        {
            Request();
        }
    }

    private void Request() => _link.Send(new RequestWork
    {
        Node = _node,
        Name = _session.Name,
        Build = _session.Build,
        Cores = _session.Cores,
        Ready = _pool is not null,
        Held = { _held.Keys },
    });

    private void OnWelcome()
    {
        (_welcomed, _lastHeard) = (true, _ticks);
        Fetch();
    }

    private void Fetch()
    {
        if (_download is not null)
        {
            _link.Send(new FetchCampaign { Node = _node, Offset = _download.Count });
        }
    }

    private void OnChunk(CampaignChunk chunk)
    {
        if (_download is not { } download || chunk.Offset != download.Count)
        {
            return;
        }

        _lastHeard = _ticks;
        download.AddRange(chunk.Data.Span);
        if (chunk.Last)
        {
            _download = null;
            Task.Factory.StartNew(
                () => CampaignText.Parser.ParseFrom(download.ToArray()).Parse(file => file.Content),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default).PipeTo(Self);
        }

        Fetch();
    }

    private void OnCampaign(Campaign campaign)
    {
        _pool = new ComputePool(campaign, _session.Cores);
        _session.OnReady?.Invoke(campaign.Name);
        Request();
    }

    private void OnFragment(Fragment fragment)
    {
        _lastHeard = _ticks;
        if (_link.Assemble(fragment) is ComputeItem item)
        {
            OnItem(item);
        }
    }

    private void OnItem(ComputeItem compute)
    {
        _lastHeard = _ticks;
        if (_pool is not null && !_held.ContainsKey(compute.Id))
        {
            var cancel = _held[compute.Id] = new CancellationTokenSource();
            _pool.Evaluate(compute.Item, cancel.Token).PipeTo(
                Self,
                success: result => new ItemComputed { Node = _node, Id = compute.Id, Result = result },
                failure: fault => new ItemFaulted(fault, cancel.IsCancellationRequested));
        }
    }

    private void OnComputed(ItemComputed computed)
    {
        if (Release(computed.Id))
        {
            _link.Send(computed);
        }
    }

    /// <summary>A point's own faults come back as results, so this one is the process's.</summary>
    private void OnFaulted(ItemFaulted faulted)
    {
        if (!faulted.WasCancelled)
        {
            Fail($"the worker failed: {ItemEvaluator.Describe(faulted.Fault.GetBaseException())}");
        }
    }

    private void OnLeave()
    {
        Timers.CancelAll();
        ReleaseAll();
        _link.Send(new Leave { Node = _node });
        Become(() => Receive<Dismissed>(_ => End(SessionEnd.Separated)));
    }

    private bool Release(long id)
    {
        bool held = _held.Remove(id, out var cancel);
        cancel?.Cancel();
        return held;
    }

    private void ReleaseAll() => _held.Keys.ToList().ForEach(id => Release(id));

    private void End(SessionEnd end)
    {
        _session.Ended.TrySetResult(end);
        Context.Stop(Self);
    }

    private void Fail(string reason)
    {
        _session.Ended.TrySetException(new RunException(reason));
        Context.Stop(Self);
    }

    private sealed record Tick;

    private sealed record ItemFaulted(Exception Fault, bool WasCancelled);
}
