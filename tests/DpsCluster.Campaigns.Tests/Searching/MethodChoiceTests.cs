using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Searching;

/// <summary>A search goes by the first method that covers it.</summary>
public class MethodChoiceTests
{
    /// <summary>The sojourn time of M/M/1 is exponential, so its p99 is ln 100 / (1 − ρ): 7.7 at 0.4 and 11.5 at 0.6.</summary>
    private const string Text = """
        model: {discipline: fcfs, classes: [{name: a, load: n / 5, size: {law: gamma, mean: 1, scv: 1.0001}}]}
        metrics: [p99]
        methods: [exact, simulation]
        simulation: {precision: 0.05}
        search: {over: {n: {from: 1, to: 3, step: 1}}, maximize: n, subject_to: p99('a') <= 9.5}
        """;

    [Fact]
    public void Simulation_searches_where_exact_does_not_apply_and_an_earlier_refusal_is_not_reused()
    {
        var store = new InlineRun();
        Assert.Equal(Status.Unsupported, Assert.Single(InlineRun.Rows(store.Run(Text, "methods=[exact]"))).Row.Status);

        var rows = InlineRun.Rows(store.Run(Text));
        Assert.Equal([("2", Status.Unsupported), ("2", Status.Ok)], rows.Select(placed => (placed.Axes, placed.Row.Status)));
        Assert.StartsWith("searched by simulation", rows[1].Row.Note, StringComparison.Ordinal);
        Assert.Equal(rows, InlineRun.Rows(store.Run(Text)));
        Assert.Equal(0, store.Computed);
        Assert.Equal(Status.Unsupported, Assert.Single(InlineRun.Rows(store.Run(Text, "methods=[exact]"))).Row.Status);
    }

    [Fact]
    public void Simulation_takes_over_where_exact_covers_only_some_values()
    {
        // Exact has the mean on one core alone, where it is above 2.
        var (outcome, found) = Searches.Optimise("""
            model: {discipline: fcfs, servers: n, classes: [{name: a, rate: 0.7, size: {law: lognormal, mean: 1, scv: 1}}]}
            methods: [exact, simulation]
            simulation: {precision: 0.05}
            search: {over: {n: {from: 1, to: 3, step: 1}}, minimize: n, subject_to: mean_sojourn('a') <= 2}
            """);
        Assert.Equal((Status.Ok, 2), (outcome.Status, found[0]));
    }

    [Fact]
    public void A_search_that_the_first_method_settles_ignores_the_others()
    {
        string text = Text.Replace("p99('a') <= 9.5", "mean_sojourn('a') <= 2", StringComparison.Ordinal);
        var store = new InlineRun();
        store.Run(text, "metrics=[mean_sojourn]");
        var rows = InlineRun.Rows(store.Run(text, "metrics=[mean_sojourn]", "methods=[exact]"));

        Assert.Equal(0, store.Computed);
        Assert.All(rows, placed => Assert.Equal(("2", Status.Ok, ""), (placed.Axes, placed.Row.Status, placed.Row.Note)));
    }
}
