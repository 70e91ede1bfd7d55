using DpsCluster.Campaigns;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>What a store holds under one campaign name, read and checked. It may be read while a run writes.</summary>
internal sealed class StoredCampaign
{
    private readonly Store _store;
    private long _lastResult;

    /// <summary>Results up to here were written before the history was read, so it must know their runs.</summary>
    private long _lastOlderResult;

    public StoredCampaign(Store store, CampaignId id)
    {
        (_store, Id) = (store, id);
        Refresh();
    }

    public CampaignId Id { get; }

    public CampaignHistory History { get; } = new();

    /// <summary>The latest run of a campaign that has had one.</summary>
    public RunStarted Latest => History.Latest ?? throw new InvalidOperationException("the campaign has no run");

    /// <summary>Every campaign of a store, by name.</summary>
    public static List<StoredCampaign> All(Store store) =>
    [
        .. store.Campaigns().Select(id => new StoredCampaign(store, id)).Where(campaign => campaign.History.Latest is not null)
            .OrderBy(campaign => campaign.Latest.Name, StringComparer.Ordinal),
    ];

    /// <exception cref="InputException">The store holds no such campaign.</exception>
    public static StoredCampaign Find(Store store, string name)
    {
        var campaign = new StoredCampaign(store, CampaignId.Of(name));
        return campaign.History.Latest is not null ? campaign : throw NotFound(store, name);
    }

    public static InputException NotFound(Store store, string name)
    {
        string known = string.Join(", ", All(store).Take(20).Select(other => $"'{other.Latest.Name}'"));
        return new InputException($"there is no campaign '{name}' in {store.Label}. "
            + (known.Length > 0 ? $"It holds {known}" : "Start one with 'dps run FILE', or name another store with --store"));
    }

    /// <summary>Takes in what has been written since it was last read.</summary>
    public void Refresh()
    {
        _lastOlderResult = _store.LastSequence(Id.Results);
        foreach (var (sequence, stored) in _store.Read(Id.History, History.LastSequence + 1, _store.LastSequence(Id.History)))
        {
            History.Apply(sequence, stored);
        }

        _lastResult = Math.Max(_store.LastSequence(Id.Results), History.PromisedResults);
        if (History.Latest is null && _lastOlderResult > 0)
        {
            throw _store.Damaged($"{Id.Results} has lost its campaign");
        }
    }

    /// <summary>Whether the store still begins with what was read, and has not been replaced or restored since.</summary>
    public bool IsStillThere() =>
        _store.LastSequence(Id.History) >= History.LastSequence && _store.LastSequence(Id.Results) >= _lastResult
        && History.Runs.TakeLast(1).All(run => _store.Read(Id.History, run.Key, run.Key).Single().Event.Equals(run.Value));

    /// <summary>The campaign that a run computed, from the store alone.</summary>
    public Campaign Parse(RunStarted run)
    {
        var campaign = run.Campaign.Parse(file => _store.Load<FileStored>(Id.History, History.Files[file.Digest]).Content);
        return campaign.Grid.Count == run.GridPoints && campaign.Methods.Length * campaign.Queries.Count == run.AnswersPerPoint
            ? campaign
            : throw new RunException(
                $"'{run.Name}' was stored by dps {run.ToolVersion}, which lays it out differently. Use that version");
    }

    /// <summary>Reads and checks every result, and builds the state of one run's revision.</summary>
    public ResultsState ReadState(RunStarted run, CancellationToken cancel = default) => CatchUp(new ResultsState(run), cancel);

    /// <summary>Applies the results that a state has not seen.</summary>
    public ResultsState CatchUp(ResultsState state, CancellationToken cancel)
    {
        foreach (var (sequence, writer, stored) in ReadResults(state.LastSequence + 1, state.Writer, cancel))
        {
            if (stored is ResultsOpened)
            {
                state.Open(sequence, writer);
            }
            else
            {
                state.Apply(sequence, stored);
            }
        }

        return state;
    }

    /// <summary>The results of the campaign that the name means now.</summary>
    public ResultSet Results() => Results(Parse(Latest), Latest, ReadState(Latest));

    public ResultSet Results(Campaign campaign, RunStarted run, ResultsState state) =>
        new(campaign, run.ToolVersion, state.Ledger, LoadBlock);

    public PointBlock LoadBlock(long sequence) => _store.Load<BlockStored>(Id.Results, sequence).Block;

    /// <summary>Every event of the results, in order, with the run that wrote it.</summary>
    public IEnumerable<(long Sequence, RunStarted Writer, IMessage Event)> ReadResults(CancellationToken cancel) =>
        ReadResults(1, null, cancel);

    private IEnumerable<(long Sequence, RunStarted Writer, IMessage Event)> ReadResults(
        long first, RunStarted? writer, CancellationToken cancel)
    {
        foreach (var (sequence, stored) in _store.Read(Id.Results, first, _lastResult))
        {
            cancel.ThrowIfCancellationRequested();
            writer = stored is ResultsOpened opened ? History.Runs.GetValueOrDefault(opened.Run) : writer;
            if (writer is null && sequence > _lastOlderResult)
            {
                // A run began while we were reading.
                yield break;
            }

            yield return (sequence, writer ?? throw _store.Damaged($"event {sequence} of {Id.Results} has lost its run"), stored);
        }
    }
}
