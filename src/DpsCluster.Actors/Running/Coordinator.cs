using System.Collections.Immutable;
using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>Owns a campaign: records its runs, hands its items to workers, and passes their results to the aggregator.</summary>
internal sealed class Coordinator : JournalWriter
{
    private readonly IActorRef _gateway;
    private readonly CampaignHistory _history = new();
    private readonly Scheduler _scheduler;
    private readonly Dictionary<NodeId, string> _names = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>Ranges that have been assigned, and go out once their earlier results are attached.</summary>
    private readonly HashSet<(NodeId Node, long ItemId)> _lookingUp = [];
    private IActorRef _aggregator = ActorRefs.Nobody, _lookup = ActorRefs.Nobody;
    private int _unstored;
    private bool _stopping;

    public Coordinator(Attempt attempt, IActorRef gateway)
        : base(attempt)
    {
        _gateway = gateway;
        var ledger = attempt.State.Ledger;
        _scheduler = new Scheduler(ledger.Missing, ledger.Unsettled, Random.Shared.NextInt64(1L << 62));

        Recover<IMessage>(stored => _history.Apply(LastSequenceNr, stored));
        Recover<RecoveryCompleted>(_ => Start());
        Command<RequestWork>(OnRequest);
        Command<ItemComputed>(OnComputed);
        Command<KnownAttached>(OnAttached);
        Command<WorkerGone>(OnGone);
        Command<ResultHandled>(OnStored);
        Command<StopRun>(OnStop);
        Command<ResultsClosed>(closed =>
            Persist(new RunEnded { LastResult = closed.LastSequence }, _ => Attempt.Ended.TrySetResult()));
    }

    public override string PersistenceId => Attempt.Stored.Id.History;

    private void Start()
    {
        if (!EndsAt(Attempt.Stored.History.LastSequence))
        {
            return;
        }

        // One atomic write: a run is never stored without its files.
        var files = Attempt.Text.Files.DistinctBy(file => file.Digest).Where(file => !_history.Files.ContainsKey(file.Digest));
        var newFiles = files.Select(file => new FileStored { Digest = file.Digest, Content = file.Content });
        List<IMessage> opening = [.. newFiles, Attempt.Run];
        PersistAll(opening, stored =>
        {
            Apply(stored);
            if (stored is RunStarted)
            {
                Publish(new CampaignStored());
                var (attempt, run) = (Attempt, LastSequenceNr);
                _aggregator = Context.ActorOf(Props.Create(() => new Aggregator(attempt, run)), "aggregator");
                _lookup = Context.ActorOf(Props.Create(() => new ReuseLookup(attempt)), "reuse");
                _gateway.Tell(new AttachCoordinator(Self));
            }
        });
    }

    private void OnRequest(RequestWork request)
    {
        var node = new NodeId((long)request.Node);
        if (_names.TryAdd(node, request.Name))
        {
            PersistAsync(new NodeJoined { Name = request.Name, Cores = request.Cores }, Apply);
        }

        // An item that has not been sent yet is not lost.
        var unsent = _lookingUp.Where(item => item.Node == node).Select(item => item.ItemId);
        _scheduler.Report(node, request.Cores, [.. request.Held, .. unsent], _clock.Elapsed);
        HandOut();
    }

    private void OnComputed(ItemComputed computed)
    {
        var node = new NodeId((long)computed.Node);
        if (_names.TryGetValue(node, out string? name)
            && _scheduler.Complete(node, computed.Id, computed.Result, out var others) is { } item)
        {
            Cancel(others);
            Store(item, computed.Result, name);
        }

        HandOut();
    }

    private void OnAttached(KnownAttached attached)
    {
        if (_lookingUp.Remove((attached.Assignment.Node, attached.Assignment.ItemId)))
        {
            Send(attached.Assignment);
        }
    }

    private void OnGone(WorkerGone gone)
    {
        if (!_names.Remove(gone.Node, out string? name))
        {
            return;
        }

        // A worker may be back under its name before its last life is given up.
        if (!_names.ContainsValue(name))
        {
            PersistAsync(new NodeLeft { Name = name, Clean = gone.Clean }, Apply);
        }

        foreach (var item in _scheduler.Remove(gone.Node, gone.Clean, _clock.Elapsed))
        {
            Store(item, ItemEvaluator.Failure(Attempt.Campaign, item, "every worker that was given this point died"), "");
        }

        HandOut();
    }

    private void OnStored(ResultHandled stored)
    {
        _unstored--;
        _scheduler.Order(stored.Steps.Orders);
        stored.Steps.Ended.ForEach(run => Cancel(_scheduler.Withdraw(run)));
        HandOut();
    }

    private void OnStop(StopRun stop)
    {
        _stopping = true;
        _aggregator.Tell(stop);
    }

    private void Store(WorkItem item, WorkResult result, string node)
    {
        _unstored++;
        _aggregator.Tell(new StoreResult(item, result, node, _scheduler.Cores));
    }

    /// <summary>Work goes out only while the store keeps up, which bounds the results held in memory.</summary>
    private void HandOut()
    {
        if (_stopping || _unstored > 8 + 2 * _scheduler.Cores)
        {
            return;
        }

        foreach (var assignment in _scheduler.Assign(_clock.Elapsed))
        {
            if (assignment.Item.Range is null || Attempt.Reuse.IsEmpty)
            {
                Send(assignment);
            }
            else
            {
                _lookingUp.Add((assignment.Node, assignment.ItemId));
                _lookup.Tell(new LookUpKnown(assignment));
            }
        }
    }

    private void Send(Assignment assignment) =>
        _gateway.Tell(new Deliver(assignment.Node, new ComputeItem { Id = assignment.ItemId, Item = assignment.Item }));

    private void Cancel(List<Assignment> unwanted)
    {
        foreach (var (node, id, _) in unwanted)
        {
            _lookingUp.Remove((node, id));
            _gateway.Tell(new Deliver(node, new CancelItem { Id = id }));
        }
    }

    private void Apply(IMessage stored)
    {
        _history.Apply(LastSequenceNr, stored);
        Publish(new NodesChanged(_history.Present.ToImmutableDictionary()));
    }
}
