using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A campaign that a name has meant, and where its results lie.</summary>
/// <param name="Revisions">The <see cref="Campaigns.Revisions"/> when they were computed.</param>
/// <param name="Seconds">The time that cores spent on its blocks.</param>
internal sealed record EarlierRevision(
    string Id, Campaign Campaign, IReadOnlyDictionary<string, int> Revisions, Ledger Ledger, double Seconds)
{
    /// <summary>Fewer points than this are too few to time, and take no time to find.</summary>
    private const long ManyPoints = 100_000;

    /// <summary>About what a point costs on a busy machine when its answers are found and not computed.</summary>
    private const double SecondsToFind = 2.5e-6;

    /// <summary>Its formulas whose revision is still the present one.</summary>
    public ImmutableArray<Method> Reusable { get; } = Campaigns.Revisions.Reusable(Campaign, Revisions);

    public bool IsQuickerToCompute => Ledger.Totals.Done is >= ManyPoints and var points && Seconds < points * SecondsToFind;
}
