using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Engine;

public class ReuseTests
{
    private const string Sweep = """
        sweep: {load: [0.5, 0.9, 1], w: [0, 1, 3]}
        model:
          type: dps
          load: load
          classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 2, weight: w, size: {law: exponential, mean: 1}}]
        methods: [exact, simulation]
        simulation: {precision: 0.002}
        """;

    [Theory]
    [InlineData(0, "sweep.w=[3, 1.0, 0]")]
    [InlineData(0, "sweep={w: [0, 1, 3], load: [0.5, 9/10, 1]}")]
    [InlineData(0, "model.classes[0].size={law: exponential, rate: 0.5}")]
    [InlineData(0, "simulation.precision=0.02")]
    [InlineData(0, "outliers.threshold=0.5")]
    [InlineData(0, "methods=[simulation]")]
    [InlineData(0, "where=load < 0.7")]
    [InlineData(3, "sweep.w=[0, 1, 2, 3]")]
    [InlineData(3, "sweep.load=[0.2, 0.5, 0.9, 1]")]
    [InlineData(4, "methods=[exact, interpolation, simulation]")]
    [InlineData(4, "metrics=[mean_jobs, mean_sojourn]")]
    [InlineData(4, "seed=2")]
    public void A_changed_campaign_computes_only_what_is_new_and_gives_the_rows_of_a_fresh_run(int computed, string change)
    {
        var store = new InlineRun();
        store.Run(Sweep);
        Assert.Equal(9, store.Computed);
        var before = store.Simulated.ToList();

        Assert.Equal(InlineRun.Rows(new InlineRun().Run(Sweep, change)), InlineRun.Rows(store.Run(Sweep, change)));
        Assert.Equal(computed, store.Computed);
        Assert.Empty(store.Simulated.Intersect(before));
    }

    [Fact]
    public void A_finer_precision_extends_the_stored_simulations()
    {
        InlineRun store = new(), fresh = new();
        store.Run(Sweep);
        var before = store.Simulated.ToList();
        const string Finer = "simulation.precision=0.0005";
        Assert.Equal(InlineRun.Rows(fresh.Run(Sweep, Finer)), InlineRun.Rows(store.Run(Sweep, Finer)));
        Assert.NotEmpty(store.Simulated);
        Assert.Equal(fresh.Simulated.Except(before).Order(), store.Simulated.Order());
    }

    [Fact]
    public void A_corrected_method_does_not_reuse_its_old_results()
    {
        var store = new InlineRun();
        store.Run(Sweep);
        store.Revisions["exact"]--;
        store.Run(Sweep);
        Assert.Equal(4, store.Computed);
        Assert.Empty(store.Simulated);
    }

    [Fact]
    public void Answers_are_reused_where_an_axis_moves_only_the_question()
    {
        const string Text = """
            sweep: {b: [1, 2]}
            model: {type: dps, classes: [{load: 0.5, size: {law: exponential, mean: 1}}]}
            metrics: [{sojourn_given_size: [b]}]
            """;
        var store = new InlineRun();
        store.Run(Text);
        var rows = InlineRun.Rows(store.Run(Text, "sweep.b=[3, 2, 1]"));
        Assert.Equal(1, store.Computed);
        Assert.Equal([6, 6, 4, 4, 2, 2], rows.Select(placed => Math.Round(placed.Row.Value, 10)));
    }

    [Fact]
    public void More_sampled_points_and_more_searches_reuse_the_earlier_ones()
    {
        const string Text = """
            sweep: {load: {from: 0.3, to: 0.8}}
            sample: {points: 3}
            model:
              type: dps
              load: load
              classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 2, weight: w, size: {law: exponential, mean: 1}}]
            search:
              over: {w: {from: 0.1, to: 10, scale: log}}
              minimize: mean_sojourn('2')
              subject_to: ["mean_sojourn('1') <= 3"]
            """;
        var store = new InlineRun();
        store.Run(Text);
        var rows = InlineRun.Rows(store.Run(Text, "sample.points=8"));
        Assert.Equal(5, store.Computed);
        Assert.Equal(InlineRun.Rows(new InlineRun().Run(Text, "sample.points=8")), rows);
        Assert.Equal([Status.Ok, Status.Infeasible], rows.Select(placed => placed.Row.Status).Distinct().Order());
    }

    [Theory]
    [InlineData("exact", "search", 1)]
    [InlineData("exact", "exact", 1)]
    [InlineData("exact", "sample paths", 0)]
    [InlineData("exact", "heavy_traffic", 0)]
    [InlineData("simulation", "means", 1)]
    public void A_search_is_repeated_only_if_a_part_that_it_used_has_changed(string method, string part, int computed)
    {
        string text = $$$"""
            model: {classes: [{load: r, size: {law: exponential, mean: 1}}]}
            methods: [{{{method}}}]
            search: {over: {r: {from: 0.1, to: 0.5}}, maximize: r, subject_to: ["mean_sojourn('1') <= 1.5"]}
            """;
        var store = new InlineRun();
        store.Run(text);
        store.Revisions[part]--;

        // As in a store written before this method was added.
        store.Revisions.Remove("time_scale");
        store.Run(text);
        Assert.Equal(computed, store.Computed);
    }

    [Fact]
    public void An_index_too_large_for_memory_finds_every_record()
    {
        using var index = new RecordIndex();
        byte[] RecordOf(int number) => [.. Enumerable.Repeat((byte)number, number % 1000)];

        // Keys that differ only in their high half share a bucket and a tag.
        UInt128 KeyOf(int number) => new((ulong)number, (ulong)(number / 3) * 0x9E3779B97F4A7C15);
        for (int number = 0; number < 50_000; number++)
        {
            index.Add(KeyOf(number), RecordOf(number));
        }

        index.Seal();
        Assert.False(index.TryFind(KeyOf(50_000), out _));
        Assert.DoesNotContain(Enumerable.Range(0, 50_000),
            number => !(index.TryFind(KeyOf(number), out var found) && found.Span.SequenceEqual(RecordOf(number))));
    }
}
