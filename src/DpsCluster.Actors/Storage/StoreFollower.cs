namespace DpsCluster.Actors;

/// <summary>Tells where a store's campaigns stand, again and again, reading each event once. For one thread at a time.</summary>
internal sealed class StoreFollower(Store store)
{
    private readonly Dictionary<CampaignId, (StoredCampaign Campaign, ResultsState State)> _known = [];

    /// <summary>Every campaign, by name.</summary>
    public List<CampaignStatus> ReadAll(CancellationToken cancel) =>
    [
        .. store.Campaigns().Select(id => Read(id, cancel)).OfType<CampaignStatus>()
            .OrderBy(status => status.Name, StringComparer.Ordinal),
    ];

    /// <summary>Null if the store holds no such campaign.</summary>
    public CampaignStatus? Read(CampaignId id, CancellationToken cancel)
    {
        // A run that ends meanwhile must not look interrupted, so the lock is tried first and the journals are read after.
        bool running = store.IsLocked(id);
        if (CatchUp(id, cancel) is not var (campaign, state))
        {
            return null;
        }

        var present = running ? campaign.History.Present : new Dictionary<string, int>();
        var nodes = state.Nodes.Keys.Union(present.Keys).Order(StringComparer.Ordinal)
            .Select(name => new NodeStatus(name, present.GetValueOrDefault(name), state.Nodes.GetValueOrDefault(name)));
        bool complete = state.Ledger.IsComplete;
        return new CampaignStatus(
            campaign.Latest.Name,
            complete ? CampaignStatus.Complete : running ? CampaignStatus.Running : CampaignStatus.Interrupted,
            DateTimeOffset.FromUnixTimeSeconds(campaign.Latest.UnixSeconds),
            state.Ledger.Totals,
            [.. nodes])
        {
            Revision = campaign.Latest.Revision,
            Partial = state.Outlook?.Partial ?? 0,
            SecondsLeft = !complete && present.Count > 0 && state.Outlook is { SecondsLeft: > 0 and var left } ? left : null,
        };
    }

    private (StoredCampaign, ResultsState)? CatchUp(CampaignId id, CancellationToken cancel)
    {
        // A reading that fails leaves nothing half-read behind.
        if (_known.Remove(id, out var known) && known.Campaign.IsStillThere())
        {
            string revision = known.Campaign.Latest.Revision;
            known.Campaign.Refresh();
            if (known.Campaign.Latest.Revision == revision)
            {
                return _known[id] = (known.Campaign, known.Campaign.CatchUp(known.State, cancel));
            }
        }

        var campaign = new StoredCampaign(store, id);
        return campaign.History.Latest is { } run ? _known[id] = (campaign, campaign.ReadState(run, cancel)) : null;
    }
}
