using DpsCluster.Actors;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using Prometheus;

namespace DpsCluster.Web;

/// <summary>Campaigns' status as Prometheus text. Each scrape has a registry of its own, so no stale series lingers.</summary>
internal static class CampaignMetrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private static readonly (string Name, string Help, Func<CampaignStatus, double?> Read)[] OfCampaign =
    [
        ("dps_points", "Points of the campaign.", status => status.Totals.Points),
        ("dps_points_done", "Points that have rows, failed ones included.", status => status.Totals.Done),
        ("dps_points_failed", "Points that failed.", status => status.Totals.Failed),
        ("dps_outliers", "Rows of approximations and bounds that are outliers.", status => status.Totals.Outliers),
        ("dps_undecided", "Rows of approximations and bounds that are undecided.", status => status.Totals.Undecided),
        ("dps_disagreements", "Simulation rows that contradict the exact value.", status => status.Totals.Disagreements),
        ("dps_progress_ratio", "The share of the work that is done.", status => status.Totals.Fraction(status.Partial)),
        ("dps_time_left_seconds", "The forecast of the time left, where there is one.", status => status.SecondsLeft),
    ];

    private static readonly (string Name, string Help, Func<NodeWork, double> Read)[] OfNode =
    [
        ("dps_node_points_total", "Points that a node has evaluated.", work => work.Points),
        ("dps_node_slices_total", "Slices of long simulations that a node has run.", work => work.Slices),
        ("dps_node_core_seconds_total", "The time that a node's cores have spent.", work => work.Seconds),
    ];

    public static Task WriteAsync(List<CampaignStatus> campaigns, Stream output, CancellationToken cancel)
    {
        var registry = new CollectorRegistry();
        var metrics = Prometheus.Metrics.WithCustomRegistry(registry);
        campaigns.ForEach(status => Add(metrics, status));
        return registry.CollectAndExportAsTextAsync(output, cancel);
    }

    private static void Add(MetricFactory metrics, CampaignStatus status)
    {
        foreach (var (name, help, read) in OfCampaign)
        {
            if (read(status) is { } value)
            {
                metrics.CreateGauge(name, help, ["campaign"]).WithLabels(status.Name).Set(value);
            }
        }

        foreach (string state in (string[])[CampaignStatus.Running, CampaignStatus.Interrupted, CampaignStatus.Complete])
        {
            metrics.CreateGauge("dps_campaign_state", "1 for the state that the campaign is in.", ["campaign", "state"])
                .WithLabels(status.Name, state).Set(state == status.State ? 1 : 0);
        }

        foreach (var kind in Enum.GetValues<Status>())
        {
            metrics.CreateGauge("dps_rows", "Rows of settled points, by status.", ["campaign", "status"])
                .WithLabels(status.Name, ResultRow.NameOf(kind)).Set(status.Totals.RowsOf(kind));
        }

        foreach (var node in status.Nodes)
        {
            metrics.CreateGauge("dps_node_cores", "The cores of a node at work; 0 once it has gone.", ["campaign", "node"])
                .WithLabels(status.Name, node.Name).Set(node.Cores);
            foreach (var (name, help, read) in OfNode)
            {
                metrics.CreateCounter(name, help, ["campaign", "node"]).WithLabels(status.Name, node.Name).IncTo(read(node.Work));
            }
        }
    }
}
