using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>The <c>metrics</c> block: as many queries at every point, ordered by metric, then <c>at</c>, then class.</summary>
internal abstract class QueryTemplate
{
    public abstract int Count { get; }

    /// <summary>
    /// The queries at a point; one shared array, not to be changed, where no <c>at</c> depends on an axis.
    /// <paramref name="fault"/> says which <c>at</c> is out of range there, if any, which makes the point invalid.
    /// </summary>
    public abstract Query[] Resolve(ReadOnlySpan<double> coordinates, out string? fault);
}
