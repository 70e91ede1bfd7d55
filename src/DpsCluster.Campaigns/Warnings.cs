using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>What a campaign's input may not have meant, though it can be read. Each is kept once, in the order found.</summary>
internal sealed class Warnings
{
    private readonly List<string> _found = [];

    public ImmutableArray<string> All => [.. _found.Distinct()];

    /// <param name="text">What was read and the remedy, as in an error.</param>
    public void Add(Place place, string text) => _found.Add(place.Error(text).Message);

    public void AddAll(Warnings others) => _found.AddRange(others._found);
}
