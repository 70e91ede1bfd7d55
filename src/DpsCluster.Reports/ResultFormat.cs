using System.Collections.Immutable;
using DpsCluster.Campaigns;
using DpsCluster.Reports.Html;

namespace DpsCluster.Reports;

/// <summary>A kind of file that results can be written as.</summary>
/// <param name="Write">Streams the results, and leaves the stream open.</param>
internal sealed record ResultFormat(string Extension, Action<ResultSet, Stream, CancellationToken> Write)
{
    public static ImmutableArray<ResultFormat> All { get; } =
    [
        new(".csv", CsvTable.Write),
        new(".jsonl", JsonLinesTable.Write),
        new(".parquet", ParquetTable.Write),
        new(".html", HtmlPage.WriteReport),
    ];
}
