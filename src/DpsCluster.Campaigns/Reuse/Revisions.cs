using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The revisions of this build, which every run stores beside its results.</summary>
internal static class Revisions
{
    /// <summary>Raise it whenever a search may end elsewhere, or with another status, than it did.</summary>
    public static Revision Search { get; } = new("search", 3);

    public static IEnumerable<Revision> All => [.. Methods.All.SelectMany(method => method.Revisions), Search];

    public static Dictionary<string, int> ByName() => All.ToDictionary(revision => revision.Name, revision => revision.Number);

    public static bool IsCurrent(Method method, IReadOnlyDictionary<string, int> stored) =>
        method.Revisions.All(revision => revision.IsAmong(stored));

    /// <summary>The formulas of a campaign that have not changed since it was stored.</summary>
    public static ImmutableArray<Method> Reusable(Campaign earlier, IReadOnlyDictionary<string, int> stored) =>
        [.. earlier.Methods.Where(method => method is Formula && IsCurrent(method, stored))];
}
