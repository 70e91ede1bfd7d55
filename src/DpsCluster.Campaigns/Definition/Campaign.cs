using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A campaign that has been read and checked. Immutable, and safe to use from many threads.</summary>
/// <param name="Methods">In the order given, each once.</param>
/// <param name="Threshold">The |rel_error| beyond which an approximation is an outlier.</param>
internal sealed record Campaign(
    CampaignSource Source,
    string Name,
    long Seed,
    Grid Grid,
    ModelTemplate Model,
    QueryTemplate Queries,
    ImmutableArray<Method> Methods,
    SimulationSettings Simulation,
    double Threshold,
    Search? Search)
{
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>The coordinates of the first valid point that was found, if the campaign was loaded from its file.</summary>
    public double[]? FirstValid { get; init; }
}
