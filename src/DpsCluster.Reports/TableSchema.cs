using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports;

/// <summary>What the typed formats agree on: the type and the value of <c>at</c>.</summary>
internal static class TableSchema
{
    /// <summary>A column has one type, so counts such as <c>2:5</c> make all of <c>at</c> text.</summary>
    public static bool AtIsText(Campaign campaign) =>
        campaign.Queries.Resolve(new double[campaign.Grid.Axes.Length], out _)
            .Any(query => MetricInfo.Of(query.Metric).At == AtKind.Counts);

    /// <summary>NaN where the metric has none.</summary>
    public static double At(in ResultRow row) => MetricInfo.Of(row.Query.Metric).At == AtKind.None ? double.NaN : row.Query.At;
}
