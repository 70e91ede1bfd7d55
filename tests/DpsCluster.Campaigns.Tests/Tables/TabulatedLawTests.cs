using static DpsCluster.Campaigns.Tests.Tables.Saved;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Tables;

public class TabulatedLawTests
{
    private const string Buckets = """
        # TYPE took histogram
        took_bucket{path="/a,b",le="1"} 2
        took_bucket{path="/a,b",le="3"} 3 1700000000000
        took_bucket{path="/a,b",le="+Inf"} 4
        took_count{path="/a,b"} 4

        """;

    private const string TwoSeries = Buckets + "took_bucket{le=\"4\", path=\"/c\"} 9\ntook_bucket{le=\"+Inf\", path=\"/c\"} 9\n";

    [Theory]
    [InlineData("law: empirical, values: [1, 100], probabilities: [99, 1], scale: 2", 3.98)]
    [InlineData("law: cdf, values: [2, 4, 4], cumulative: [25, 75, 100]", 3)]
    [InlineData("law: cdf, values: [2, 4], cumulative: [0.25, 1], interpolation: step, scale: 1ms", 0.0035)]
    [InlineData("law: lognormal, mean: 3, sd: 1", 3)]
    [InlineData("law: lognormal, mu: -1, sigma: 2", Math.E)]
    [InlineData("law: lognormal, median: 1, p99: exp(2 * 2.3263478740408408)", Math.E * Math.E)]
    public void A_listed_law_has_its_mean(string keys, double mean) =>
        Assert.Equal(mean, Parse($"model: {{classes: [{{load: 0.5, size: {{{keys}}}}}]}}").Size().Mean, 1e-12);

    [Theory]
    [InlineData("law: empirical, column: size, probabilities: count", "size,count\n1,99\n100,1\n", 1.99)]
    [InlineData("law: empirical, column: 1, probabilities: 2, scale: 10", "1 0.5\n3 0.5\n", 20)]
    [InlineData("law: cdf", "0 0\n10 50\n30 100\n", 12.5)]
    [InlineData("law: cdf", "size,share\n0,0\n10,50%\n30,100%\n", 12.5)]
    [InlineData("law: cdf", "2,1\n3,2\n", 2.25)]
    [InlineData("law: cdf, interpolation: step", "20.0\n10 0.5\n30 1\n", 20)]
    [InlineData("law: cdf, cumulative: 3", "0 1 0\n10 1 1\n", 5)]
    [InlineData("law: cdf, column: Value, cumulative: Count", " Value Count Odds\n\n 2 1 2.00\n 4 2 inf\n#[Max = 4]\n", 2.5)]
    [InlineData("law: cdf, max: 5", Buckets, 1.75)]
    [InlineData("law: cdf, max: 5", "le,count\n1,2\n3,3\n+Inf,4\n", 1.75)]
    [InlineData("law: cdf, where: path == '/c'", TwoSeries, 2)]
    public void A_law_from_a_file_has_its_mean(string keys, string text, double mean)
    {
        var campaign = Law(keys, text);
        Assert.Equal(mean, campaign.Size().Mean, 1e-12);
        Assert.Empty(campaign.Warnings);
    }

    [Theory]
    [InlineData("10 1 0.5\n20 1 0.7\n30 1 1\n", "is 1 in every row")]
    [InlineData("10 0.2\n20 0.3\n30 0.5\n", "ends at 0.5")]
    [InlineData("cdf,size\n0,0\n0.5,10\n1,30\n", "column 'cdf' is read as the sizes")]
    public void A_column_that_only_passes_for_a_distribution_function_draws_a_warning(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Law("law: cdf", text).Warnings));

    [Theory]
    [InlineData("law: cdf", Buckets, "the last bucket has no upper bound. Add 'max'")]
    [InlineData("law: cdf, max: 2", Buckets, "a finite size from 3")]
    [InlineData("law: cdf, max: 5", TwoSeries, "Choose one histogram with 'where', by metric, path.")]
    [InlineData("law: cdf, max: 5", "0 0\n1 1\n", "'max' ends a last bucket")]
    [InlineData("law: cdf", "1 0.7\n2 0.3\n", "t:2:1: in row 2 the cumulative falls from 0.7 to 0.3.")]
    [InlineData("law: cdf", "2 0.5\n1 1\n", "t:2:1: in row 2 the size falls from 2 to 1.")]
    [InlineData("law: cdf", "1\n2\n", "t has one column, but a cdf needs two.")]
    [InlineData("law: cdf, values: [1]", "1 1\n", "Give it values and cumulative, with any of")]
    [InlineData("law: empirical, column: le, probabilities: count", Buckets, "are cumulative")]
    [InlineData("law: empirical, column: 1, probabilities: 2", "1 5\n2 -1\n", "t:2:2: row 2 has the negative probability")]
    public void A_bad_law_is_refused(string keys, string text, string message) =>
        Assert.Contains(message, Refusal(() => Law(keys, text)));

    [Theory]
    [InlineData("k: [1, 10]", "column: a + k * b", 5, 32)]
    [InlineData("k: [a, b]", "column: 2 * k", 4, 6)]
    [InlineData("k: {one: 1, two: 2}", "column: k, missing: skip", 2, 3)]
    [InlineData("k: {one: 1, two: 2}", "column: k * b", 3, 6)]
    [InlineData("k: {low: a < 2, high: a > 2}", "column: b, where: k", 2, 4)]
    public void A_column_may_depend_on_axes(string axis, string keys, double first, double second)
    {
        var campaign = Law($"law: empirical, {keys}", "a,b\n1,2\n3,4\n", $"sweep: {{{axis}}}");
        Assert.Equal([first, second], [campaign.Size(0).Mean, campaign.Size(1).Mean]);
        Assert.Empty(campaign.Warnings);
    }

    [Theory]
    [InlineData("column: k", "t has no column 'k'.")]
    [InlineData("column: a, where: a > k", "it cannot use the axis 'k'.")]
    public void An_axis_of_numbers_is_neither_a_column_nor_a_filter(string keys, string message) =>
        Assert.Contains(message, Refusal(() => Law($"law: empirical, {keys}", "a\n1\n", "sweep: {k: [1, 2]}")));
}
