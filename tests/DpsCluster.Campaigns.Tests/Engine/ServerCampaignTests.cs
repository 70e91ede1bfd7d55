using DpsCluster.Campaigns.Tests.Searching;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

public class ServerCampaignTests
{
    private const string Overloaded = """
        sweep: {d: [dps, gps, priority]}
        model:
          discipline: d
          classes:
            - {name: noisy, load: 1.2, weight: 1, size: {law: exponential, mean: 1}}
            - {name: quiet, load: 0.1, weight: 3, size: {law: exponential, mean: 1}}
        metrics: [mean_sojourn]
        methods: [exact, simulation]
        simulation: {precision: 0.05}
        """;

    [Fact]
    public void Only_an_overloaded_class_and_the_total_are_unstable()
    {
        var rows = InlineRun.Rows(new InlineRun().Run(Overloaded));
        Assert.All(
            rows, one => Assert.Equal(one.Point > 0 && one.Row.Class == "quiet" ? Status.Ok : Status.Unstable, one.Row.Status));

        // The quiet class is an M/M/1 queue of speed 3/4, or 1.
        Assert.All(
            rows.Where(one => one.Row.Status == Status.Ok),
            one => Assert.Equal(
                1 / ((one.Point == 1 ? 0.75 : 1) - 0.1), one.Row.Value, one.Row.Method == Methods.Exact ? 1e-6 : 0.15));
    }

    [Fact]
    public void Another_discipline_or_percentile_reuses_what_is_stored()
    {
        var run = new InlineRun();
        run.Run(Overloaded, "sweep.d=[gps]", "metrics=[mean_sojourn, p90]");
        var stored = run.Slices.Select(slice => slice.Key).ToHashSet();
        var rows = InlineRun.Rows(run.Run(Overloaded, "metrics=[mean_sojourn, p90, p50]"));
        Assert.DoesNotContain(run.Simulated, stored.Contains);
        Assert.Equal(InlineRun.Rows(new InlineRun(seed: 3, cores: 4).Run(Overloaded, "metrics=[mean_sojourn, p90, p50]")), rows);
    }

    /// <summary>By Erlang's C formula, 8 cores at 7 erlangs give a mean of 1.635, and 9 give 1.192.</summary>
    [Theory]
    [InlineData("exact", "mean_sojourn('1') <= 1.4", 9)]
    [InlineData("simulation", "mean_sojourn('1') <= 1.4", 9)]
    [InlineData("simulation", "p99.9('1') <= 1000", 8)]
    public void A_search_finds_the_fewest_cores(string method, string target, int cores) => Searches.AssertOptimum(
        $$$"""
        model: {servers: c, discipline: fcfs, classes: [{rate: 7, size: {law: exponential, mean: 1}}]}
        search:
          over: {c: {from: 1, to: 12, step: 1}}
          minimize: c
          subject_to: {{{target}}}
        methods: [{{{method}}}]
        simulation: {precision: 0.05}
        """,
        cores);
}
