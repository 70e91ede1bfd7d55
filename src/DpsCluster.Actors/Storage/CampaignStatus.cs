using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>A node that works, or has worked, on a campaign.</summary>
/// <param name="Cores">0 if it is not at work now.</param>
internal sealed record NodeStatus(string Name, int Cores, NodeWork Work);

/// <summary>Where a stored campaign stands.</summary>
/// <param name="State"><c>running</c>, <c>interrupted</c> or <c>complete</c>.</param>
/// <param name="Started">When its latest run began.</param>
internal sealed record CampaignStatus(string Name, string State, DateTimeOffset Started, Totals Totals, List<NodeStatus> Nodes)
{
    public static CampaignStatus Of(Store store, StoredCampaign campaign, CancellationToken cancel)
    {
        // A run that ends meanwhile must not look interrupted, so the lock is tried first and the journals are read after.
        bool running = store.IsLocked(campaign.Id);
        campaign = new StoredCampaign(store, campaign.Id);
        var state = campaign.ReadState(campaign.Latest, cancel);
        var present = running ? campaign.History.Present : new Dictionary<string, int>();
        var nodes = state.Nodes.Keys.Union(present.Keys).Order(StringComparer.Ordinal)
            .Select(name => new NodeStatus(name, present.GetValueOrDefault(name), state.Nodes.GetValueOrDefault(name)));
        return new CampaignStatus(
            campaign.Latest.Name,
            state.Ledger.IsComplete ? "complete" : running ? "running" : "interrupted",
            DateTimeOffset.FromUnixTimeSeconds(campaign.Latest.UnixSeconds),
            state.Ledger.Totals,
            [.. nodes]);
    }
}
