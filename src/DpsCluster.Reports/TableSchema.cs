using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports;

/// <summary>What the typed formats agree on: the type of <c>at</c>, and which cells are null.</summary>
internal static class TableSchema
{
    /// <summary>A column has one type, so counts such as <c>2:5</c> make all of <c>at</c> text.</summary>
    public static bool AtIsText(Campaign campaign) =>
        campaign.Queries.Resolve(new double[campaign.Grid.Axes.Length], out _)
            .Any(query => MetricInfo.Of(query.Metric).At == AtKind.Counts);

    public static double? At(in ResultRow row) => MetricInfo.Of(row.Query.Metric).At == AtKind.None ? null : Number(row.Query.At);

    /// <summary>Null where CSV has an empty cell, and never a negative zero.</summary>
    public static double? Number(double number) => !double.IsFinite(number) ? null : number == 0 ? 0 : number;

    public static string? Text(string text) => text.Length == 0 ? null : text;
}
