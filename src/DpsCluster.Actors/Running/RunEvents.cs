using System.Collections.Immutable;
using DpsCluster.Campaigns;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>Something that happened in a run. Actors publish these on their system's event stream.</summary>
internal abstract record RunEvent;

/// <summary>The store holds the campaign, so it can be resumed by name.</summary>
internal sealed record CampaignStored : RunEvent;

/// <summary>Where the run stands. Published ten times a second.</summary>
/// <param name="Computed">The points done for which this process computed something; the rest were reused.</param>
internal sealed record RunProgress(Totals Totals, long Computed, ImmutableSortedDictionary<string, NodeWork> Nodes) : RunEvent
{
    /// <summary>The progress of the points whose simulations go on, in points.</summary>
    public double Partial { get; init; }

    /// <summary>Null if nothing has been done lately.</summary>
    public double? SecondsLeft { get; init; }

    public long Reused => Totals.Done - Computed;

    public static RunProgress Of(ResultsState state) => new(state.Ledger.Totals, state.Computed, state.Nodes);
}

/// <param name="Present">The cores of each node at work.</param>
internal sealed record NodesChanged(ImmutableDictionary<string, int> Present) : RunEvent;

/// <summary>A block of results is durable.</summary>
internal sealed record ResultsStored(BlockStored Stored) : RunEvent;

/// <summary>A line for the user, such as that a worker was lost.</summary>
internal sealed record Notice(string Text, LogLevel Level = LogLevel.Information) : RunEvent
{
    /// <summary>Whether it is too slight to show where no log was asked for.</summary>
    public bool LogOnly { get; init; }
}
