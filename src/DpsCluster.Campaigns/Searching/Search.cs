using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How a search ended.</summary>
/// <param name="Status">Ok or imprecise if there is an optimum; otherwise the status of all the point's rows.</param>
/// <param name="Note">The reason for any status but ok.</param>
internal readonly record struct SearchOutcome(Status Status, string? Note);

/// <summary>The <c>search</c> block: finds the best values of the searched axes at a grid point.</summary>
internal abstract class Search
{
    /// <summary>Sets the searched coordinates to the optimum, or leaves them NaN if there is none. The same on every run.</summary>
    public abstract SearchOutcome Optimise(Campaign campaign, Span<double> coordinates, CancellationToken cancel);

    /// <summary>Equal for two grid points, of any campaigns, only if <see cref="Optimise"/> gives both the same result.</summary>
    public abstract UInt128 Identify(Campaign campaign, ReadOnlySpan<double> coordinates);
}
