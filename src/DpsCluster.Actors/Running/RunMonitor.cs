using System.Collections.Immutable;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>A run at one moment.</summary>
/// <param name="Computed">The points done for which this process computed something; the rest were reused.</param>
internal sealed record RunProgress(Totals Totals, long Computed, ImmutableSortedDictionary<string, NodeWork> Nodes)
{
    /// <summary>The progress of the points whose simulations go on, in points.</summary>
    public double Partial { get; init; }

    public WorkSeconds Work { get; init; }

    public long Reused => Totals.Done - Computed;

    public static RunProgress Of(ResultsState state) => new(state.Ledger.Totals, state.Computed, state.Nodes);
}

/// <summary>Where a run's actors leave snapshots for a display to look at, from any thread.</summary>
/// <param name="notify">Takes a line for the user, such as that a worker was lost.</param>
internal sealed class RunMonitor(Action<string> notify)
{
    /// <summary>Null until the store has been read.</summary>
    public RunProgress? Progress { get; set; }

    /// <summary>The cores of each node at work.</summary>
    public ImmutableDictionary<string, int> Present { get; set; } = [];

    /// <summary>Whether the store holds the campaign yet, so that it can be resumed by name.</summary>
    public bool IsStored { get; set; }

    public void Notify(string line) => notify(line);
}
