using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

public class JudgeTests
{
    [Theory]
    [InlineData(10.4, "no")]
    [InlineData(9.6, "no")]
    [InlineData(10.6, "yes")]
    [InlineData(9.4, "yes")]
    public void An_approximation_is_judged_against_exact_even_beside_a_simulation(double value, string outlier)
    {
        var row = Judged("interpolation", value, exact: 10, simulated: (20, 19, 21));
        Assert.Equal(("exact", outlier), (row.Reference, row.OutlierName));
        Assert.Equal(value / 10 - 1, row.RelError, 1e-14);
    }

    [Theory]
    [InlineData(10.3, "no")]
    [InlineData(10.45, "undecided")]
    [InlineData(10.55, "undecided")]
    [InlineData(10.7, "yes")]
    [InlineData(9.5, "undecided")]
    [InlineData(9.3, "yes")]
    public void Against_a_simulation_a_verdict_must_hold_over_the_whole_interval(double value, string outlier)
    {
        var row = Judged("interpolation", value, simulated: (10, 9.9, 10.1));
        Assert.Equal(("simulation", outlier), (row.Reference, row.OutlierName));
    }

    [Theory]
    [InlineData("lower_bound", 10.005, "undecided")]
    [InlineData("lower_bound", 10.02, "yes")]
    [InlineData("interpolation", 10.505, "undecided")]
    public void A_verdict_allows_for_an_exact_value_of_few_digits(string method, double value, string outlier) =>
        Assert.Equal(outlier, Judged(method, value, exact: 10, exactError: 0.005).OutlierName);

    [Fact]
    public void A_simulation_with_no_interval_decides_nothing() =>
        Assert.Equal(Verdict.Undecided, Judged("interpolation", 99, simulated: (10, double.NaN, double.NaN)).Outlier);

    [Theory]
    [InlineData("lower_bound", 1, "no")]
    [InlineData("lower_bound", 10, "no")]
    [InlineData("lower_bound", 10.01, "yes")]
    [InlineData("upper_bound", 100, "no")]
    [InlineData("upper_bound", 9.99, "yes")]
    public void A_bound_is_an_outlier_only_when_it_is_violated(string method, double value, string outlier) =>
        Assert.Equal(outlier, Judged(method, value, exact: 10).OutlierName);

    [Theory]
    [InlineData(9.8, "no")]
    [InlineData(10.12, "undecided")]
    [InlineData(11, "yes")]
    public void A_bound_just_outside_an_interval_is_not_yet_violated(double value, string outlier) =>
        Assert.Equal(outlier, Judged("lower_bound", value, simulated: (10, 9.9, 10.1)).OutlierName);

    [Theory]
    [InlineData(0, 0, "no")]
    [InlineData(0.1, double.PositiveInfinity, "yes")]
    public void A_reference_of_zero_is_matched_only_by_zero(double value, double error, string outlier)
    {
        var row = Judged("interpolation", value, exact: 0);
        Assert.Equal((error, outlier), (row.RelError, row.OutlierName));
    }

    [Theory]
    [InlineData(10.2, "no")]
    [InlineData(10.5, "yes")]
    [InlineData(9.5, "yes")]
    public void A_simulation_is_flagged_only_far_beyond_its_interval(double exact, string outlier) =>
        Assert.Equal(outlier, Judged("simulation", 10, exact, (10, 9.9, 10.1)).OutlierName);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Ten_thousand_correct_simulations_raise_no_alarm()
    {
        var totals = new InlineRun().Run("""
            sweep: {load: {from: 0.05, to: 0.6, count: 100}, w: {from: 0.2, to: 5, count: 100}}
            model:
              type: dps
              load: load
              classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 1, weight: w, size: {law: exponential, mean: 1}}]
            methods: [exact, simulation]
            simulation: {precision: 0.1}
            """).Totals;
        Assert.Equal((60_000, 0), (totals.RowsOf(Status.Ok), totals.Disagreements));
    }

    [Theory]
    [InlineData("interpolation", "exact")]
    [InlineData("lower_bound", "exact")]
    [InlineData("interpolation", "simulation")]
    public void An_imprecise_answer_is_no_reference(string method, string imprecise)
    {
        var row = imprecise == "exact"
            ? Judged(method, 5, exact: 0, imprecise: imprecise)
            : Judged(method, 5, simulated: (1, 0.9, 1.1), imprecise: imprecise);
        Assert.Equal(("", double.NaN, ""), (row.Reference, row.RelError, row.OutlierName));
    }

    [Theory]
    [InlineData(10.1, "no")]
    [InlineData(10.5, "undecided")]
    [InlineData(12, "yes")]
    public void An_ok_simulation_replaces_an_imprecise_exact(double value, string outlier)
    {
        var row = Judged("interpolation", value, exact: 0, (10, 9.9, 10.1), imprecise: "exact");
        Assert.Equal(("simulation", outlier), (row.Reference, row.OutlierName));
        Assert.Equal(value / 10 - 1, row.RelError, 1e-14);
        Assert.Equal("", Judged("simulation", 10, exact: 0, (10, 9.9, 10.1), imprecise: "exact").Reference);
    }

    [Theory]
    [InlineData("interpolation", "interpolation")]
    [InlineData("simulation", "simulation")]
    [InlineData("interpolation", "search")]
    public void An_imprecise_row_has_an_error_but_no_verdict(string method, string imprecise)
    {
        var row = Judged(method, 20, exact: 10, (20, 19.9, 20.1), imprecise);
        Assert.Equal((Status.Imprecise, "exact", 1, ""), (row.Status, row.Reference, row.RelError, row.OutlierName));
    }

    [Fact]
    public void A_tail_that_underflows_is_not_among_the_worst_outliers()
    {
        var results = new InlineRun().Run("""
            model: {classes: [{load: 0.5, size: {law: exponential, mean: 1}}]}
            metrics: [{jobs_tail: [20, 1200]}]
            methods: [exact, heavy_traffic]
            """);

        Assert.Equal(20, Assert.Single(results.WorstOutliers(10, results.Campaign.Threshold)).Row.Query.At);
    }

    /// <param name="imprecise">The method whose answer is imprecise, or "search".</param>
    private static ResultRow Judged(
        string method, double value, double? exact = null, (double Value, double Low, double High)? simulated = null,
        string? imprecise = null,
        double exactError = 0)
    {
        var campaign = Typed.Parse($$$"""
            model: {type: dps, classes: [{load: 0.5, size: {law: exponential, mean: 1}}]}
            metrics: [flow_throughput]
            methods: [{{{method}}}, exact, simulation]
            """);
        var point = new PointResult(campaign);
        point.Mark(Status.Unsupported, "not asked");
        point.Answers[0] = Answer.Ok(value);
        if (exact is not null)
        {
            point.Answers[point.ExactIndex] = Queueing.Exact.InversionSolver.ToAnswer(new(exact.Value, exactError));
        }

        if (simulated is var (estimate, low, high))
        {
            (point.Answers[point.SimulationIndex], point.Intervals[0]) = (Answer.Ok(estimate), new ConfidenceInterval(low, high));
        }

        if (imprecise == "search")
        {
            point.Search = new SearchOutcome(Status.Imprecise, "in doubt");
        }
        else if (imprecise is not null)
        {
            ref var answer = ref point.Answers[campaign.Methods.IndexOf(Methods.Find(imprecise)!)];
            answer = Answer.Imprecise(answer.Value, "in doubt");
        }

        return new RowBuilder(campaign).Rows(point)[0];
    }
}
