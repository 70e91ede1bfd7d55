using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>What a coordinator and its aggregator start from: the store as it was read under the campaign's lock.</summary>
/// <param name="Text">The campaign with the contents of its files.</param>
/// <param name="State">The aggregator's alone, until the attempt has ended.</param>
internal sealed record Attempt(
    Store Store, StoredCampaign Stored, Campaign Campaign, CampaignText Text,
    RunStarted Run, ResultsState State, ReuseIndex Reuse)
{
    /// <summary>Completes when the run has finished or been stopped, and faults if it fails.</summary>
    public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}
