using System.Text.Json;
using System.Text.Json.Nodes;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>A node that works, or has worked, on a campaign.</summary>
/// <param name="Cores">0 if it is not at work now.</param>
internal sealed record NodeStatus(string Name, int Cores, NodeWork Work);

/// <summary>Where a stored campaign stands.</summary>
/// <param name="State"><c>running</c>, <c>interrupted</c> or <c>complete</c>.</param>
/// <param name="Started">When its latest run began.</param>
internal sealed record CampaignStatus(string Name, string State, DateTimeOffset Started, Totals Totals, List<NodeStatus> Nodes)
{
    public const string Running = "running", Interrupted = "interrupted", Complete = "complete";

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Differs for each campaign that the name has meant.</summary>
    public required string Revision { get; init; }

    /// <summary>The progress of the points whose simulations go on, in points.</summary>
    public double Partial { get; init; }

    /// <summary>Null unless nodes are at work and have returned enough to tell.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>What <c>status --json</c> prints and <c>/api/campaigns</c> serves.</summary>
    public JsonObject AsJson() => new()
    {
        ["name"] = Name,
        ["state"] = State,
        ["points"] = Totals.Points,
        ["points_done"] = Totals.Done,
        ["points_failed"] = Totals.Failed,
        ["outliers"] = Totals.Outliers,
        ["undecided"] = Totals.Undecided,
        ["disagreements"] = Totals.Disagreements,
        ["progress"] = Math.Floor(1e4 * Totals.Fraction(Partial)) / 1e4,
        ["seconds_left"] = SecondsLeft is { } seconds ? Math.Round(seconds, 1) : null,
        ["nodes"] = new JsonArray([.. Nodes.Select(node => new JsonObject
        {
            ["name"] = node.Name,
            ["cores"] = node.Cores,
            ["points"] = node.Work.Points,
            ["slices"] = node.Work.Slices,
            ["seconds"] = Math.Round(node.Work.Seconds, 3),
        })]),
    };

    public static JsonArray AsJson(IEnumerable<CampaignStatus> campaigns) => new([.. campaigns.Select(one => one.AsJson())]);

    public static string Format(JsonNode json) => json.ToJsonString(Indented) + "\n";
}
