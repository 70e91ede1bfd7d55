using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

public class EvaluationTests
{
    private const string W1 = """
        sweep: {load: [0.9], w: [3]}
        model:
          type: dps
          load: load
          classes:
            - {share: 0.415, size: {law: exponential, mean: 2}}
            - {share: 0.585, weight: w, size: {law: exponential, mean: 1}}
        """;

    [Fact]
    public void Unstable_invalid_and_dropped_points_keep_their_numbers_and_say_why()
    {
        var results = new InlineRun().Run(W1, "sweep={load: [0.5, 1, 1.5], w: [0, 2]}", "where=load + w != 2.5");
        var points = InlineRun.Rows(results)
            .Select(placed => (placed.Point, placed.Row.Status, HasNote: placed.Row.Note.Length > 0))
            .Distinct();
        Assert.Equal(
            [
                (0, Status.Invalid, true), (2, Status.Invalid, true), (3, Status.Unstable, true),
                (4, Status.Invalid, true), (5, Status.Unstable, true),
            ],
            points);
        Assert.Equal((5, 5, 0), (results.Totals.Points, results.Totals.Done, results.Totals.Failed));
    }

    [Fact]
    public void A_point_that_throws_fails_alone_and_a_value_that_is_no_number_is_never_ok()
    {
        var campaign = Typed.Parse(W1, "sweep.w=[1, 2, 3, 4]") with { Methods = [new Faulty()] };
        var results = new InlineRun().Run(campaign);
        var rows = InlineRun.Rows(results).DistinctBy(placed => placed.Point).Select(placed => placed.Row).ToList();
        Assert.Equal([Status.Ok, Status.Failed, Status.Imprecise, Status.Ok], rows.Select(row => row.Status));
        Assert.Contains("weight 2", rows[1].Note, StringComparison.Ordinal);
        Assert.Equal((4, 1), (results.Totals.Done, results.Totals.Failed));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_order_in_which_slices_finish_changes_nothing()
    {
        string[] settings =
        [
            "sweep.load=[0.6, 0.9]", "methods=[interpolation, simulation]",
            "simulation={precision: 0.002, control_variates: false}",
        ];
        var inOrder = InlineRun.Rows(new InlineRun().Run(W1, settings));
        Assert.Equal(inOrder, InlineRun.Rows(new InlineRun(seed: 1, cores: 3).Run(W1, settings)));
        Assert.All(inOrder, placed => Assert.Equal(Status.Ok, placed.Row.Status));
    }

    [Fact]
    public void An_undecided_verdict_is_simulated_further_and_given_up_at_a_quarter_of_the_precision()
    {
        var truth = InlineRun.Rows(new InlineRun().Run(W1, "metrics=[flow_throughput]", "methods=[interpolation, exact]"))[2].Row;
        ResultRow[] At(double threshold, params string[] more) =>
        [
            .. InlineRun.Rows(new InlineRun().Run(W1,
            [
                "metrics=[flow_throughput]", "methods=[interpolation, simulation]",
                "simulation={precision: 0.01, control_variates: false}",
                FormattableString.Invariant($"outliers.threshold={threshold}"), .. more,
            ])).Skip(2).Select(placed => placed.Row),
        ];
        static double Precision(ResultRow row) => (row.Interval.High - row.Interval.Low) / 2 / row.Value;

        var clear = At(0.9);
        Assert.Equal(Verdict.No, clear[0].Outlier);
        Assert.InRange(Precision(clear[1]), 0.004, 0.01);

        // With the threshold at the true error, only chance could decide.
        var close = At(Math.Abs(truth.RelError));
        Assert.True(close[0].Outlier != Verdict.Undecided || Precision(close[1]) <= 0.0025);
        Assert.True(Precision(close[1]) < Precision(clear[1]));
    }

    [Fact]
    public void A_run_cut_short_by_max_jobs_is_imprecise_and_a_fixed_length_is_not()
    {
        static ResultRow Simulated(string settings) =>
            InlineRun.Rows(new InlineRun().Run(W1, "methods=[simulation]", $"simulation={settings}"))[0].Row;

        var cut = Simulated("{precision: 1e-4, max_jobs: 3e6}");
        var whole = Simulated("{precision: 1e-4, jobs: 3e6}");
        Assert.Equal((Status.Imprecise, Status.Ok), (cut.Status, whole.Status));
        Assert.Contains("max_jobs", cut.Note, StringComparison.Ordinal);
        Assert.Equal((cut.Value, cut.Interval), (whole.Value, whole.Interval));
        Assert.Equal(23.511, whole.Value, 23.511 * 0.02);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.2)]
    public void The_worst_outliers_are_those_of_the_whole_table_at_any_threshold(double threshold)
    {
        string[] sweep =
        [
            "sweep={load: {from: 0.1, to: 0.9, count: 60}, w: {from: 0.1, to: 30, count: 60}}",
            "methods=[exact, heavy_traffic]",
        ];
        var results = new InlineRun(seed: 2, cores: 4).Run(W1, sweep);
        var expected = InlineRun.Rows(results).Where(placed => Math.Abs(placed.Row.RelError) > threshold)
            .OrderByDescending(placed => Math.Abs(placed.Row.RelError)).Select(placed => (placed.Point, placed.Row)).ToList();
        Assert.Equal(expected[..25], results.WorstOutliers(25, threshold).Select(placed => (placed.Point, placed.Row)));
        Assert.Equal(expected.Count, results.WorstOutliers(int.MaxValue, threshold).Count);
        Assert.Equal(threshold == 0.05, results.Totals.Outliers == expected.Count);
    }

    private sealed class Faulty() : Formula("faulty", MethodKind.Approximation, revision: 1)
    {
        public override void Evaluate(
            QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
            answers.Fill(Answer.Ok(model.Classes[1].Weight switch
            {
                2 => throw new InvalidOperationException("weight 2"),
                3 => double.PositiveInfinity,
                var weight => weight,
            }));
    }
}
