using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Searching;

/// <summary>Searches in rounds, with limits under which every evaluation is stored and shared out however cheap it is.</summary>
public sealed class SharedSearchTests
{
    private const string Classes = """
        model:
          load: 0.7
          classes:
            - {name: a, share: 0.6, weight: x, size: {law: exponential, mean: 1}}
            - {name: b, share: 0.3, weight: y, size: {law: exponential, mean: 2}}
            - {name: c, share: 0.1, size: {law: exponential, mean: 4}}
        """;

    private const string Goal = "minimize: mean_sojourn('c'), subject_to: [mean_sojourn('a') <= 2.4, mean_sojourn('b') <= 6.5]";
    private const string Range = "{from: 0.5, to: 20, scale: log}";
    private const string Continuous = $"search: {{over: {{x: {Range}, y: {Range}}}, {Goal}}}";
    private const string Whole =
        $"search: {{over: {{x: {{from: 1, to: 90, step: 1}}, y: {{from: 1, to: 90, step: 1}}}}, {Goal}}}";

    /// <summary>Each run is too long for one item.</summary>
    private const string LongRuns = """
        model: {servers: n, discipline: fcfs, classes: [{name: a, rate: 0.8, size: {law: lognormal, mean: 1, scv: 1}}]}
        methods: [simulation]
        simulation: {jobs: 3e6}
        search: {over: {n: {from: 1, to: 3, step: 1}}, minimize: n, subject_to: mean_sojourn('a') <= 2}
        """;

    private static readonly RoundLimits Always = new(Scale: 0);

    public static TheoryData<string> Searches =>
    [
        Continuous,
        $"search: {{over: {{x: {{from: 1, to: 8, step: 1}}, y: {{from: 1, to: 8, step: 1}}}}, {Goal}}}",
        Whole,
        $"search: {{over: {{x: {{from: 1, to: 5, step: 1}}, y: {Range}}}, {Goal}}}",
        $"sweep: {{y: [1, 2, 3]}}\nsearch: {{over: {{x: {Range}}}, maximize: error('interpolation')}}",
        $"sweep: {{y: [2]}}\nsearch: {{over: {{x: {Range}}}, minimize: x, subject_to: mean_sojourn('a') <= 0.5}}",
        $"methods: [simulation]\nsimulation: {{precision: 0.05}}\n{Continuous}",
    ];

    [Theory]
    [MemberData(nameof(Searches))]
    public void Rounds_end_where_one_thread_does_whatever_the_cores_and_the_order_of_results(string search) =>
        AssertAsOnOneThread(Parse($"{Classes}\n{search}"), new InlineRun(seed: 1, cores: 8) { RoundLimits = Always });

    [Fact]
    public void On_one_core_a_search_pauses_only_to_store()
    {
        var campaign = Parse($"{Classes}\nsweep: {{y: [2]}}\nsearch: {{over: {{x: {Range}}}, {Goal}}}");
        var run = new InlineRun { RoundLimits = Always };
        AssertAsOnOneThread(campaign, run);
        Assert.All(run.Done.Skip(1), done => Assert.NotNull(done.Item.Range?.Round));
    }

    [Fact]
    public void The_long_simulations_of_a_search_are_shared_out_in_slices()
    {
        var run = new InlineRun(seed: 2, cores: 3) { RoundLimits = Always };
        AssertAsOnOneThread(Parse(LongRuns), run);
        Assert.Equal(3, run.Done.Select(done => done.Item.Slice?.Evaluation?.Key).OfType<UInt128>().Distinct().Count());

        double[] progress = [.. run.Done.SkipLast(1).Select(done => done.Progress)];
        Assert.Equal(progress.Order(), progress);
        Assert.InRange(progress[progress.Length / 2], 0.25, 0.75);
    }

    [Fact]
    public void Idle_cores_run_later_slices_while_a_simulation_begins()
    {
        var campaign = Parse($$"""
            {{Classes}}
            sweep: {y: [2]}
            methods: [simulation]
            simulation: {precision: 0.02}
            search: {over: {x: {from: 1, to: 4} }, minimize: p99('c'), subject_to: p99('a') <= 15}
            """);
        var run = new InlineRun(seed: 3, cores: 3) { RoundLimits = Always };
        AssertAsOnOneThread(campaign, run);

        var items = run.Done.ConvertAll(done => done.Item);
        Assert.Contains(items.Index(), one => one.Item.Evaluation is { } begun
            && items[..one.Index].Exists(earlier => begun.Equals(earlier.Slice?.Evaluation)));
    }

    [Fact]
    public void Evaluations_go_out_side_by_side_and_none_in_vain()
    {
        var campaign = Parse($"{Classes}\n{Continuous}");
        var problem = new Problem(campaign, campaign.Search!.Goal, CancellationToken.None);
        campaign.Search.Optimise(problem, campaign.At(0));
        var run = new InlineRun(cores: 8) { RoundLimits = Always };
        run.Run(campaign);

        var shared = Evaluations(run).ConvertAll(order => (order.Coordinates[0], order.Coordinates[1]));
        Assert.Distinct(shared);
        Assert.Subset(problem.Trials.Select(trial => (trial.Values[0], trial.Values[1])).ToHashSet(), shared.ToHashSet());
        Assert.InRange(run.Done.Count(done => done.Item.Range is not null), 2, shared.Count / 3);
    }

    [Theory]
    [InlineData($"{Classes}\n{Continuous}")]
    [InlineData(LongRuns)]
    public void A_search_that_is_cut_off_repeats_nothing_that_it_stored(string text)
    {
        var campaign = Parse(text);
        var whole = new InlineRun(cores: 2) { RoundLimits = Always };
        var expected = InlineRun.Rows(whole.Run(campaign));
        var run = new InlineRun(cores: 2) { RoundLimits = Always, MostItems = whole.Done.Count / 2 };
        Assert.Empty(InlineRun.Rows(run.Run(campaign)));
        var before = Shared(run);

        run.MostItems = int.MaxValue;
        Assert.Equal(expected, InlineRun.Rows(run.Run(campaign)));
        Assert.Empty(Shared(run).Intersect(before));
        Assert.InRange(run.Done.Count, 1, whole.Done.Count * 6 / 10);

        static List<WorkItem> Shared(InlineRun run) => [.. run.Done.Select(done => done.Item).Where(item => item.Range is null)];
    }

    [Fact]
    public void An_evaluation_that_fails_fails_its_point_and_is_tried_again_by_the_next_run()
    {
        var campaign = Parse($"{Classes}\n{Continuous}");
        var run = new InlineRun(cores: 2) { RoundLimits = Always, Fails = item => item.Evaluation?.Coordinates[0] > 10 };
        var rows = InlineRun.Rows(run.Run(campaign));
        Assert.Equal([(Status.Failed, "it failed")], rows.Select(placed => (placed.Row.Status, placed.Row.Note)).Distinct());

        run.Fails = _ => false;
        AssertAsOnOneThread(campaign, run);
    }

    [Fact]
    public void An_evaluation_made_ahead_and_never_needed_may_fail()
    {
        // A box's candidates are tried in the order of x + y, and the first feasible one rules out the rest.
        var campaign = Parse($"{Classes}\n{Whole}", "search.minimize=x + y", "search.subject_to=mean_sojourn('a') <= 1.82");
        var problem = new Problem(campaign, campaign.Search!.Goal, CancellationToken.None);
        campaign.Search.Optimise(problem, campaign.At(0));
        bool IsUnneeded(EvaluationOrder order) =>
            !problem.Trials.Exists(trial => order.Coordinates.SequenceEqual(trial.Values[..2]));
        var run = new InlineRun(cores: 64) { RoundLimits = Always };
        run.Fails = item => item.Evaluation is { } order && IsUnneeded(order);

        AssertAsOnOneThread(campaign, run);
        Assert.Contains(Evaluations(run), IsUnneeded);
    }

    [Fact]
    public void A_search_simulates_as_the_method_does_alone()
    {
        var model = Parse($"{Classes}\nsweep: {{x: [3], y: [2]}}").Dps();
        Query[] queries = [new(Metric.MeanSojourn, 0), new(Metric.SojournQuantile, 0, 0.5), new(Metric.SojournQuantile, 2, 0.99)];
        var settings = new SimulationSettings { Precision = 0.03 };
        var simulation = new TrialSimulation(model, queries, settings, seed: 5);
        simulation.RunFor(double.PositiveInfinity, ran: null, CancellationToken.None);
        var (answers, intervals) = Evaluation.Of(key: 1, simulation.Readings, seconds: 0).Read();

        Assert.Equal(
            SimulationMethod.Run(model, queries, settings, seed: 5, CancellationToken.None),
            answers.Zip(intervals, (answer, interval) => (answer, interval.Low, interval.High)));
    }

    private static List<EvaluationOrder> Evaluations(InlineRun run) =>
        [.. run.Done.Select(done => done.Item.Evaluation).OfType<EvaluationOrder>()];

    private static void AssertAsOnOneThread(Campaign campaign, InlineRun run)
    {
        var found = run.Run(campaign).Points().Select(point => point.Copy()).ToList();
        Assert.Equal(campaign.Grid.Count, found.Count);
        Assert.Contains(run.Done, done => done.Item.Range?.Round is not null);
        foreach (var point in found)
        {
            double[] coordinates = campaign.At(point.Point);
            Assert.Equal(campaign.Search!.Optimise(campaign, coordinates, CancellationToken.None), point.Search);
            Assert.Equal(coordinates, point.Coordinates);
        }
    }
}
