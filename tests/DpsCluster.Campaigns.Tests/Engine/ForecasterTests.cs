using DpsCluster.Campaigns.Tests.Reading;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

public class ForecasterTests
{
    private const string Text = """
        sweep: {load: {from: 0.25, to: 1.25, count: 5}, w: [1, 2]}
        model:
          type: dps
          load: load
          classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 2, weight: w, size: {law: exponential, mean: 1}}]
        methods: [exact, short_frequent_limit]
        """;

    [Fact]
    public void A_billion_points_are_judged_by_an_even_sample()
    {
        var campaign = Typed.Parse(Text, "sweep.load.count=1e5", "sweep.w={from: 1, to: 3, count: 1e4}", "where=w < 2");
        var forecast = Forecaster.Make(campaign, surveySeconds: 60, CancellationToken.None);

        // The allowance is that of a random sample of the same size.
        double allowance = 1e9 / Math.Sqrt(forecast.Tried);
        Assert.False(forecast.IsCounted);
        Assert.Equal(5e8, forecast.Points, allowance);
        Assert.Equal(1.25e8, forecast.Findings.Single(finding => finding.Status == Status.Unstable).Points, allowance);
        var unsupported = forecast.Findings.Single(finding => finding.Status == Status.Unsupported);
        Assert.Contains("short_frequent_limit", unsupported.Subject, StringComparison.Ordinal);
    }

    [Fact]
    public void A_small_grid_is_counted_exactly()
    {
        var forecast = Forecaster.Make(Typed.Parse(Text), surveySeconds: 60, CancellationToken.None);
        Assert.Equal((10, true), (forecast.Points, forecast.IsWhole));
        Assert.Equal([(Status.Unsupported, 6), (Status.Unstable, 4)],
            forecast.Findings.Select(finding => (finding.Status, finding.Points)).Order());
    }
}
