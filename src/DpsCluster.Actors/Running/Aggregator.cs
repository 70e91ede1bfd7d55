using System.Diagnostics;
using Akka.Actor;
using Akka.Persistence;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// Persists a campaign's results, one event to an item, and takes long searches and simulations on to their ends.
/// Nothing counts until it is durable.
/// </summary>
internal sealed class Aggregator : JournalWriter, IWithTimers
{
    private readonly long _run;
    private readonly OpenPoints _open;
    private readonly WorkMeter _meter;
    private readonly TimeLeft _timeLeft = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>The latest forecast, stored with each result for those who follow the run in the store.</summary>
    private Outlook? _outlook;
    private bool _closed, _hasNoNodes;

    /// <param name="run">The sequence number of the coordinator's <see cref="RunStarted"/>.</param>
    public Aggregator(Attempt attempt, long run)
        : base(attempt)
    {
        _run = run;
        _open = new OpenPoints(attempt.Campaign, attempt.Reuse.FindSlice);
        _meter = new WorkMeter(_open);

        Recover<RecoveryCompleted>(_ => Start());
        Command<StoreResult>(OnResult);
        Command<StopRun>(stop => DeferAsync(stop, _ => Close()));
        Command<NodesChanged>(nodes => _hasNoNodes = nodes.Present.IsEmpty);
        Command<Tick>(_ => PublishProgress());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public override string PersistenceId => Attempt.Stored.Id.Results;

    /// <summary>Its state has been replayed already, in bounded memory, by <see cref="StoredCampaign.ReadState"/>.</summary>
    public override Recovery Recovery => Recovery.None;

    private void Start()
    {
        Context.System.EventStream.Subscribe(Self, typeof(NodesChanged));
        if (EndsAt(Attempt.State.LastSequence))
        {
            Persist(new ResultsOpened { Run = _run }, _ =>
            {
                Attempt.State.Open(LastSequenceNr, Attempt.Run);
                Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, TimeSpan.FromMilliseconds(100));
                CloseIfComplete();
            });
        }
    }

    private void OnResult(StoreResult store)
    {
        var (item, result, node, cores) = store;
        _open.Cores = Math.Max(1, cores);
        _open.Unfinished = Attempt.State.Ledger.Unfinished;
        if (_closed || !_open.Wants(item))
        {
            Proceed(new NextSteps());
            return;
        }

        _meter.Add(item, result);
        if (result.Block is { } block)
        {
            PersistAsync(
                new BlockStored { Block = block, Node = node, Seconds = result.Seconds, Outlook = _outlook },
                stored => Proceed(Apply(stored) ? _open.Open(block) : new NextSteps()));
        }
        else if (result.Slice is { } slice)
        {
            PersistAsync(new SliceStored { Slice = slice, Node = node, Seconds = result.Seconds, Outlook = _outlook }, stored =>
            {
                Attempt.State.Apply(LastSequenceNr, stored);
                Proceed(_open.Add(item, result));
            });
        }
        else
        {
            Proceed(_open.Add(item, result));
        }
    }

    private void Proceed(NextSteps steps)
    {
        Context.Parent.Tell(new ResultHandled(steps));
        if (!_closed && steps.Settled.Count > 0)
        {
            PersistAllAsync(steps.Settled.ConvertAll(block => new BlockStored { Block = block }), stored =>
            {
                Apply(stored);
                CloseIfComplete();
            });
        }

        CloseIfComplete();
    }

    private bool Apply(BlockStored stored)
    {
        bool isNew = Attempt.State.Apply(LastSequenceNr, stored);
        if (isNew)
        {
            Publish(new ResultsStored(stored));
        }

        return isNew;
    }

    private void PublishProgress()
    {
        if (_hasNoNodes)
        {
            _timeLeft.Forget();
        }

        _timeLeft.Record(_clock.Elapsed.TotalSeconds, _meter.Read(Attempt.State.Ledger));
        _outlook = new Outlook { Partial = _open.Progress, SecondsLeft = _timeLeft.Seconds ?? 0 };
        Publish(RunProgress.Of(Attempt.State) with { Partial = _outlook.Partial, SecondsLeft = _timeLeft.Seconds });
    }

    private void CloseIfComplete()
    {
        if (Attempt.State.Ledger.IsComplete)
        {
            Close();
        }
    }

    /// <summary>Takes no more results, and reports once those on their way to the store have arrived.</summary>
    private void Close()
    {
        if (!_closed)
        {
            _closed = true;
            DeferAsync(new StopRun(), _ =>
            {
                Timers.CancelAll();
                Publish(RunProgress.Of(Attempt.State));
                Context.Parent.Tell(new ResultsClosed(LastSequenceNr));
            });
        }
    }

    private sealed record Tick;
}
