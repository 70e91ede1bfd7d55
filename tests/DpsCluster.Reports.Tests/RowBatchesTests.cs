using System.Globalization;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Tests;

public sealed class RowBatchesTests
{
    /// <summary>Dozens of batches, with gaps, in which the at, the status and the note change from point to point.</summary>
    private static readonly ResultSet Results = Computed.Of($$"""
        sweep: {w: {from: 0.1, to: 10, count: 1500}, load: [0.3, 0.9, 1.1, 1.2, -1], tag: {a: 1, 'b,c': 2} }
        where: w < 4 or w > 5
        {{Computed.Model}}
        metrics: [mean_sojourn, {sojourn_given_size: [tag]}]
        methods: [exact, heavy_traffic]
        """);

    [Fact]
    public void A_table_written_in_batches_equals_one_written_row_by_row()
    {
        var builder = new RowBuilder(Results.Campaign);
        List<string> expected = [];
        foreach (var point in Results.Points())
        {
            var (w, load, tag) = (point.Coordinates[0], point.Coordinates[1], point.Coordinates[2]);
            expected.AddRange(builder.Rows(point).ToArray().Select(row => string.Join(',', [
                Number(point.Point), Number(w), Number(load), tag == 0 ? "a" : "\"b,c\"", row.Class, row.MetricName, row.AtText,
                row.Method.Name, Number(row.Value), "", "", row.Reference, Number(row.RelError), row.OutlierName, row.StatusName,
                CsvTable.Cell(row.Note)])));
        }

        Assert.InRange(expected.Count, 100_000, 200_000);
        Assert.Equal(expected, Encoding.UTF8.GetString(Results.As(".csv")).Split('\n')[1..^1]);

        static string Number(double number) => double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : "";
    }

    [Theory]
    [InlineData(".csv")]
    [InlineData(".jsonl")]
    [InlineData(".parquet")]
    public void A_store_that_fails_half_way_fails_the_export(string extension)
    {
        var campaign = Results.Campaign;
        var ledger = new Ledger(campaign.Grid.Count, keptPoints: null);
        var blocks = Results.InBlocksOf(1000).ToList();
        Assert.All(blocks, (block, location) => Assert.True(ledger.Add(block, location)));
        var failing = new ResultSet(campaign, "", ledger, at => at < 9 ? blocks[(int)at] : throw new IOException("gone"));

        Assert.Equal("gone", Assert.Throws<IOException>(() => failing.As(extension)).Message);
    }
}
