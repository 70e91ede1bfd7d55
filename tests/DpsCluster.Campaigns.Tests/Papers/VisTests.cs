using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>Against the values printed in Vis, Bekker, van der Mei and Núñez-Queija (2020).</summary>
public class VisTests
{
    [Theory]
    [InlineData(nameof(Metric.MeanJobs), new[] { 1.06, 1.76, 3.79, 7.82, 40.19 }, new[] { 1.33, 2, 4, 8, 40 })]
    [InlineData(nameof(Metric.JobsSecondMoment), new[] { 3.3, 7.88, 32.27, 129.48, 3212.3 }, new[] { 3.56, 8, 32, 128, 3200 })]
    public void Table_1_has_our_approximation_and_is_simulated_within_one_per_cent(string metric, double[] sim, double[] app)
    {
        var rows = PaperCampaign.Solve("vis/table-1").OfClass(0).Where(row => row.Query.Metric.ToString() == metric).ToList();

        Assert.Equal(app, rows.Select(row => Math.Round(row.Values[1], 2)));
        Assert.Equal(sim, rows.Select(row => row.Exact), (printed, exact) => Math.Abs(printed / exact - 1) < 0.01);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Figure_1_has_its_ridge_on_the_line_of_collapse_and_narrows_along_it()
    {
        foreach (var atLoad in PaperCampaign.Solve("vis/figure-1ab").GroupBy(row => row.Axes[0]))
        {
            var cuts = atLoad.GroupBy(row => row.Query.Counts[1]).Where(cut => cut.Key > 0).ToList();

            // The probability of half as many class 1 jobs as on the line, relative to that on the line.
            double[] flanks = [.. cuts.Where(cut => cut.Key % 6 == 0)
                .Select(cut => cut.ElementAt(cut.Key / 6).Exact / cut.ElementAt(cut.Key / 3).Exact)];
            Assert.All(cuts, cut => Assert.InRange(cut.MaxBy(row => row.Exact)!.Query.Counts[0], cut.Key / 3 - 1, cut.Key / 3));
            Assert.Equal(flanks.OrderDescending(), flanks);
        }
    }

    [Fact]
    public void Figure_2_orders_the_patterns_as_printed_and_single_arrivals_converge_fastest()
    {
        foreach (var atLoad in PaperCampaign.Solve("vis/figure-2").OfClass(0).GroupBy(row => row.Axes[1]))
        {
            PaperRow[] patterns = [.. atLoad];

            Assert.Equal(patterns.OrderByDescending(row => row.Exact), patterns);
            Assert.Same(patterns[2], patterns.MinBy(row => Math.Abs(row.Error())));
            Assert.Equal([0.4, 4 / 13.0, 17 / 65.0], patterns.Select(row => row.Values[1] * (1 - atLoad.Key)), Near);
        }

        static bool Near(double expected, double actual) => Math.Abs(actual / expected - 1) < 1e-12;
    }
}
