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
    [Trait("Speed", "Slow")]
    public void A_short_run_forecasts_the_length_of_a_far_quantile()
    {
        var campaign =
            Typed.Parse(Text, "sweep={load: [0.9], w: [3]}", "methods=[simulation]", "metrics=[{sojourn_quantile: 0.99}]");
        var evaluator = new PointEvaluator(campaign);
        evaluator.Point.MoveTo(0);
        var simulation = evaluator.Evaluate(known: null, CancellationToken.None)!;
        var run = simulation.Runs.Single();
        List<long> forecasts = [];
        while (simulation.NeedsMore(run))
        {
            simulation.Add(run, Slice.Run(run.Experiment, campaign.Seed, run.Slices, run.NextSliceJobs, CancellationToken.None));
            forecasts.Add(simulation.JobsWanted(run));
        }

        Assert.All(forecasts, forecast => Assert.InRange(forecast, run.Jobs / 5, run.Jobs * 5));
    }

    [Fact]
    public void The_first_points_handed_out_are_spread_over_the_grid()
    {
        var scheduler = new Scheduler([(0, 1000)], [], firstId: 0);
        scheduler.Report(default, cores: 10, [], TimeSpan.Zero);
        var tenths = scheduler.Assign(TimeSpan.Zero).CountBy(given => given.Item.Range.First / 100).ToList();
        Assert.Equal(10, tenths.Count);
        Assert.All(tenths, tenth => Assert.InRange(tenth.Value, 1, 3));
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
