using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>Everything needed to read a campaign again with no disk: what the store keeps and what workers are sent.</summary>
/// <param name="FileName">The campaign file as the user named it, for messages and the default name.</param>
/// <param name="Text">Its decoded text.</param>
/// <param name="Overrides">The <c>--set</c> options, as <c>key.path=value</c>.</param>
/// <param name="Files">The bytes of each trace and point file, by the path written in the campaign.</param>
internal sealed record CampaignSource(
    string FileName, string Text, ImmutableArray<string> Overrides, ImmutableSortedDictionary<string, byte[]> Files);
