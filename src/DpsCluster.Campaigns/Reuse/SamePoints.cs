namespace DpsCluster.Campaigns;

/// <summary>Tells from their text and files whether two campaigns have the same model at every point of one grid.</summary>
internal static class SamePoints
{
    /// <summary>The keys that have no bearing on the grid or the model. Any other must be written alike.</summary>
    private static readonly string[] Free = ["name", "seed", "metrics", "methods", "simulation", "outliers"];

    /// <summary>Their metrics may differ too, unless an <c>at</c> depends on an axis.</summary>
    public static bool In(Campaign one, Campaign other)
    {
        var (root, otherRoot) = (CampaignReader.ReadRoot(one.Source), CampaignReader.ReadRoot(other.Source));
        var (files, otherFiles) = (one.Source.Files, other.Source.Files);
        return Keys.Campaign.Except(Free).All(key => AreAlike(root[key], otherRoot[key]))
            && ((one.Queries.IsConstant && other.Queries.IsConstant) || AreAlike(root["metrics"], otherRoot["metrics"]))
            && files.Keys.SequenceEqual(otherFiles.Keys)
            && files.All(file => file.Value.AsSpan().SequenceEqual(otherFiles[file.Key]));
    }

    /// <summary>The order of a mapping counts, since that of the axes numbers the points.</summary>
    private static bool AreAlike(Node? one, Node? other) => (one, other) switch
    {
        (ScalarNode a, ScalarNode b) => a.Text == b.Text && a.IsPlain == b.IsPlain,
        (ListNode a, ListNode b) =>
            a.Items.Count == b.Items.Count && a.Items.Zip(b.Items).All(pair => AreAlike(pair.First, pair.Second)),
        (MapNode a, MapNode b) => a.Entries.Count == b.Entries.Count && a.Entries.Zip(b.Entries)
            .All(pair => AreAlike(pair.First.Key, pair.Second.Key) && AreAlike(pair.First.Value, pair.Second.Value)),
        _ => one is null && other is null,
    };
}
