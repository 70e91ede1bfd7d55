using System.Globalization;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Actors.Tests;

/// <summary>
/// Whole campaigns through the engine: those of tests/cases, whose values were computed independently, and all that we
/// ship.
/// </summary>
public class AcceptanceTests
{
    public static TheoryData<string> Cases => [.. Campaigns("tests/cases")];

    public static TheoryData<string> Shipped => [.. Campaigns("config")];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_value_of_a_case_is_right(string path)
    {
        using var store = new ScratchStore();
        var results = await Solve(store, path);
        var builder = new RowBuilder(results.Campaign);
        var rows = results.Points().SelectMany(point => builder.Rows(point).ToArray().Select(row =>
            KeyValuePair.Create(
                $"{point.Point},{row.Class},{row.MetricName},{row.AtText},{row.Method.Name}", row))).ToDictionary();

        string[] expected = await File.ReadAllLinesAsync(Repository.PathOf(Path.ChangeExtension(path, ".expected.csv")));
        Assert.True(expected.Length > 1);
        Assert.All(expected.Skip(1).Select(line => line.Split(',')), cells =>
        {
            var row = rows[string.Join(',', cells[..5])];
            double truth = double.Parse(cells[5], CultureInfo.InvariantCulture);
            double tolerance = double.Parse(cells[6], CultureInfo.InvariantCulture);
            Assert.True(row.Status == Status.Ok, row.Note);
            if (row.Method.Kind != MethodKind.Simulation)
            {
                Assert.Equal(truth, row.Value, tolerance * Math.Abs(truth));
                return;
            }

            // Here the tolerance is the precision asked, and 2.5 half-widths are about five standard errors.
            double half = (row.Interval.High - row.Interval.Low) / 2;
            Assert.InRange(half, 0, tolerance * row.Value);
            Assert.Equal(truth, row.Value, 2.5 * half + 1e-5 * truth);
        });
        Assert.Equal(0, results.Totals.Disagreements);
    }

    [Theory]
    [MemberData(nameof(Shipped))]
    public async Task A_shipped_campaign_runs_with_no_failure_and_no_disagreement(string path)
    {
        using var store = new ScratchStore();
        var totals = (await Solve(store, path)).Totals;
        Assert.Equal((0, 0, 0), (totals.Failed, totals.Disagreements, totals.RowsOf(Status.Invalid)));
        Assert.True(totals.RowsOf(Status.Ok) > 0);
    }

    private static IEnumerable<string> Campaigns(string folder) =>
        Directory.EnumerateFiles(Repository.PathOf(folder), "*.yaml", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path));

    private static Task<ResultSet> Solve(Store store, string path) => CampaignRunner.RunAsync(
        store, CampaignReader.Load(Repository.PathOf(path), []), new RunOptions(Cores: 2), _ => { },
        TestContext.Current.CancellationToken);
}
