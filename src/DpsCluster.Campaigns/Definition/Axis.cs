using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>One axis column of the results. A point has one coordinate on it: a number, or the index of a label.</summary>
/// <param name="Labels">Empty for an axis of numbers.</param>
/// <param name="IsLog">Whether it was given on a log scale.</param>
/// <param name="IsSearched">Whether a search sets its coordinate, in place of the grid.</param>
internal sealed record Axis(string Name, ImmutableArray<string> Labels, bool IsLog = false, bool IsSearched = false)
{
    public bool IsLabelled => !Labels.IsEmpty;
}
