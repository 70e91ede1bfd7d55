using Akka.Actor;
using Akka.Persistence;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// Persists a campaign's results, one event to an item, merges the slices of long simulations and settles their points.
/// Nothing counts until it is durable.
/// </summary>
internal sealed class Aggregator : JournalWriter, IWithTimers
{
    private readonly long _run;
    private readonly OpenPoints _open;
    private readonly WorkMeter _meter;
    private bool _closed;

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
        Command<Publish>(_ => Attempt.Monitor.Progress =
            RunProgress.Of(Attempt.State) with { Partial = _open.Progress, Work = _meter.Read(Attempt.State.Ledger) });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public override string PersistenceId => Attempt.Stored.Id.Results;

    /// <summary>Its state has been replayed already, in bounded memory, by <see cref="StoredCampaign.ReadState"/>.</summary>
    public override Recovery Recovery => Recovery.None;

    private void Start()
    {
        if (EndsAt(Attempt.State.LastSequence))
        {
            Persist(new ResultsOpened { Run = _run }, _ =>
            {
                Attempt.State.Open(LastSequenceNr, Attempt.Run);
                Timers.StartPeriodicTimer(nameof(Publish), new Publish(), TimeSpan.Zero, TimeSpan.FromMilliseconds(100));
                CloseIfComplete();
            });
        }
    }

    private void OnResult(StoreResult store)
    {
        var (item, result, node, cores) = store;
        _open.Cores = Math.Max(1, cores);
        if (_closed || (item.Slice is { } unwanted && !_open.Wants(unwanted)))
        {
            Proceed(new SimulationSteps());
            return;
        }

        _meter.Add(item, result);
        if (result.Block is { } block)
        {
            PersistAsync(
                new BlockStored { Block = block, Node = node, Seconds = result.Seconds },
                stored => Proceed(Attempt.State.Apply(LastSequenceNr, stored) ? _open.Open(block) : new SimulationSteps()));
        }
        else if (result.Slice is { } slice)
        {
            PersistAsync(new SliceStored { Slice = slice, Node = node, Seconds = result.Seconds }, stored =>
            {
                Attempt.State.Apply(LastSequenceNr, stored);
                Proceed(_open.Add(item.Slice, slice));
            });
        }
        else
        {
            Proceed(_open.Fail(item.Slice, result.Failure));
        }
    }

    private void Proceed(SimulationSteps steps)
    {
        Context.Parent.Tell(new ResultStored(steps));
        if (!_closed && steps.Settled.Count > 0)
        {
            PersistAllAsync(steps.Settled.ConvertAll(block => new BlockStored { Block = block }), stored =>
            {
                Attempt.State.Apply(LastSequenceNr, stored);
                CloseIfComplete();
            });
        }

        CloseIfComplete();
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
                Attempt.Monitor.Progress = RunProgress.Of(Attempt.State);
                Context.Parent.Tell(new ResultsClosed(LastSequenceNr));
            });
        }
    }

    private sealed record Publish;
}
