namespace DpsCluster.Campaigns;

/// <summary>Turns a campaign file into a <see cref="Campaign"/>, or throws an <see cref="InputException"/>.</summary>
internal static class CampaignReader
{
    /// <summary>Reads a campaign and the files that it names from disk, and refuses one that has no valid point.</summary>
    public static Campaign Load(string path, IReadOnlyList<string> overrides) => throw new NotImplementedException();

    /// <summary>Reads a campaign that was loaded before, with no disk.</summary>
    public static Campaign Parse(CampaignSource source) => throw new NotImplementedException();
}
