using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>The points of a campaign, by index arithmetic and never as a list.</summary>
internal abstract class Grid
{
    /// <summary>Every axis column in the order of the results; searched axes come last.</summary>
    public abstract ImmutableArray<Axis> Axes { get; }

    /// <summary>The number of points before <c>where</c> drops any.</summary>
    public abstract long Count { get; }

    /// <summary>Whether there is a <c>where</c>.</summary>
    public abstract bool IsFiltered { get; }

    /// <summary>Writes a point's coordinates, NaN on searched axes, allocating nothing. False if <c>where</c> drops it.</summary>
    public abstract bool Locate(long point, Span<double> coordinates);
}
