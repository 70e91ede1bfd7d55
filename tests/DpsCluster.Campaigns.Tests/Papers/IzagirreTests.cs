using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>Against the errors, in per cent, that Izagirre, Ayesta and Verloop (2016) state for their figures.</summary>
public class IzagirreTests
{
    [Fact]
    public void Figures_1_and_2_end_at_the_printed_limits()
    {
        List<PaperRow> weights = Solve("figure-01"), rates = Solve("figure-02");

        Assert.Equal(-12.8, weights.OfClass(0)[0].Error(), 1e-4);
        Assert.Equal(16, weights.OfClass(1)[0].Error(), 1e-4);
        Assert.Equal(4, weights.OfClass(0)[^1].Error(), 1e-4);
        Assert.Equal(-0.8, weights.OfClass(1)[^1].Error(), 1e-4);
        Assert.InRange(weights.OfClass(Query.AllClasses).WorstError(), 0, 1e-12);
        Assert.Equal(-0.2105, rates.OfClass(Query.AllClasses)[0].Error(), 1e-4);
        Assert.Equal(8.307, rates.OfClass(Query.AllClasses)[^1].Error(), 1e-3);
    }

    /// <param name="least">With <paramref name="most"/>, the paper's words as a range: "around 3%" is 2.5 to 3.5.</param>
    /// <param name="ours">The figure that the manual gives.</param>
    [Theory]
    [InlineData("figure-03-scenario-1", 0, 6, 5.2)]
    [InlineData("figure-04-scenario-2", 0, 6, 5.5)]
    [InlineData("figure-08-scenario-1", 0, 3.5, 3.2)]
    [InlineData("figure-09-scenario-4", 2.5, 3.5, 3.3)]
    [InlineData("figure-12-scenario-5", 4.5, 5.5, 5.0)]
    [InlineData("figure-13-scenario-6", 0, 5, 4.7)]
    public void The_worst_errors_are_those_printed(string figure, double least, double most, double ours)
    {
        double worst = Solve(figure).WorstError();

        Assert.InRange(worst, least, most);
        Assert.Equal(ours, worst, 0.05);
    }

    [Fact]
    public void In_figure_5_the_interpolation_is_monotone_in_the_weight()
    {
        var rows = Solve("figure-05-scenario-3");
        double[] Times(int jobClass) => [.. rows.OfClass(jobClass).Select(row => row.Values[1])];

        Assert.Equal(Times(0).OrderDescending(), Times(0));
        Assert.Equal(Times(1).Order(), Times(1));
    }

    [Theory]
    [InlineData("figure-06-scenario-4")]
    [InlineData("figure-07-and-11-scenario-4")]
    public void Scenario_4_given_the_size_is_better_than_the_printed_22_and_3(string figure)
    {
        var rows = Solve(figure);

        Assert.Equal(9.2, rows.OfClass(0).WorstError(), 0.05);
        Assert.Equal(1.9, rows.OfClass(1).WorstError(), 0.05);
    }

    [Fact]
    public void Figure_10_has_the_printed_30_at_a_weight_of_one_per_cent_and_more_beyond()
    {
        var rows = Solve("figure-10-scenario-4");
        double secondLoad = 0.98 * (5 * 44 / 3.0) / (5 * 44 / 3.0 + 7 * 75 / 21.0);

        Assert.Equal(30, rows.Where(row => row.Axes[0] >= 0.01).WorstError(), 0.5);
        Assert.Equal(100 * secondLoad * secondLoad, rows.WorstError(), 1e-3);
    }

    [Theory]
    [InlineData("figure-14-scenario-1")]
    [InlineData("figure-15-scenario-4")]
    public void Light_traffic_is_too_low_and_its_second_order_is_always_better(string figure) =>
        Assert.All(Solve(figure), row => Assert.InRange(row.Error(method: 2), 0, row.Error(method: 1)));

    [Theory]
    [InlineData("figure-16-scenario-1", new[] { 2.7, 2.3, 5.2 }, new[] { 0.9, 0.8, 2.5 })]
    [InlineData("figure-17-scenario-4", new[] { 0.6, 0.9, 9.2 }, new[] { 0.2, 0.2, 3.6 })]
    public void The_third_order_is_better_at_every_quantile_and_not_only_the_last(string figure, double[] second, double[] third)
    {
        var quantiles = Solve(figure).GroupBy(row => row.Query.At).ToList();

        Assert.Equal(second, quantiles.Select(rows => Math.Round(rows.WorstError(method: 1), 1)));
        Assert.Equal(third, quantiles.Select(rows => Math.Round(rows.WorstError(method: 2), 1)));
    }

    private static List<PaperRow> Solve(string figure) => PaperCampaign.Solve($"izagirre/{figure}");
}
