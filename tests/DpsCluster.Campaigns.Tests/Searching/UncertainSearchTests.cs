using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Searching.Searches;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Searching;

public class UncertainSearchTests
{
    /// <summary>The mean is 1 / (1 − r), and the runs are too short for an interval at the higher loads.</summary>
    private const string ShortRuns = $$"""
        model: {classes: [{name: a, load: r, {{Size}}}]}
        metrics: [blocking]
        methods: [simulation]
        simulation: {jobs: 1e4}
        search: {over: {r: {from: 0.5, to: 0.999} }, maximize: r}
        """;

    /// <summary>Blocking is 1 / (2^(K + 1) − 1), and is never seen at the higher limits.</summary>
    private const string Limits = $$"""
        model: {limit: K, classes: [{name: a, load: 0.5, {{Size}}}]}
        metrics: [blocking]
        methods: [simulation]
        simulation: {jobs: 1e5}
        search:
          over: {K: {from: 1, to: 40, step: 1} }

        """;

    [Theory]
    [InlineData("mean_sojourn('a') <= 50")]
    [InlineData("mean_sojourn('a') >= 900")]
    public void Runs_too_short_to_decide_a_constraint_leave_the_search_imprecise(string constraint) =>
        AssertImprecise(Parse(ShortRuns, $"search.subject_to={constraint}"), "raise simulation.jobs");

    [Fact]
    public void Short_runs_far_beyond_a_constraint_cast_no_doubt()
    {
        var (outcome, found) = Optimise(Parse(ShortRuns, "search.subject_to=mean_sojourn('a') <= 2.5", "simulation.jobs=1e5"));

        Assert.Equal(Status.Ok, outcome.Status);
        Assert.Equal(0.6, found[0], tolerance: 0.02);
    }

    [Fact]
    public void Short_runs_alone_do_not_show_a_search_infeasible() => AssertImprecise(
        Parse(ShortRuns, "search.subject_to=mean_sojourn('a') <= 0.1", "search.over.r.from=0.95"), "might meet the constraints");

    [Fact]
    public void A_mean_with_no_valid_interval_is_not_trusted() => AssertImprecise(
        Parse(
            $"model: {{classes: [{{load: r, size: {{law: lomax, shape: 1.5, mean: 1}}}}]}}\nmetrics: [blocking]\n"
            + "methods: [simulation]\nsimulation: {jobs: 1e4}\n"
            + "search: {over: {r: {from: 0.1, to: 0.6}}, maximize: r, subject_to: mean_sojourn(1) <= 1.5}"),
        "infinite variance");

    [Theory]
    [InlineData("maximize", 40)]
    [InlineData("minimize", 6)]
    public void The_bound_on_an_event_never_seen_proves_a_loose_constraint(string sense, int limit) =>
        AssertOptimum($"{Limits}  {sense}: K\n  subject_to: blocking('a') <= 0.01", limit);

    [Theory]
    [InlineData("minimize: K\n  subject_to: blocking('a') <= 1e-7")]
    [InlineData("maximize: K\n  subject_to: blocking('a') >= 1e-7")]
    [InlineData("minimize: log(blocking('a'))")]
    public void The_bound_on_an_event_never_seen_decides_nothing_below_it(string goal) =>
        AssertImprecise(Parse($"{Limits}  {goal}"), "raise simulation.jobs");

    [Fact]
    public void Intervals_that_all_miss_a_constraint_show_it_infeasible() =>
        Assert.Equal(Status.Infeasible, Optimise($"{Limits}  minimize: K\n  subject_to: blocking('a') >= 0.5").Outcome.Status);

    [Theory]
    [InlineData(-0.5, "K = 2 might be better")]
    [InlineData(0.5, "may not be feasible")]
    public void A_constraint_inside_an_interval_leaves_a_whole_axis_undecided(double halfWidths, string note) =>
        AssertImprecise(CloseCall(halfWidths, "simulation={jobs: 1e5}"), note);

    [Fact]
    public void A_close_call_is_run_again_for_longer()
    {
        var campaign = CloseCall(0.9, "simulation={precision: 0.02}");
        var problem = new Problem(campaign, campaign.Search!.Goal, CancellationToken.None);
        campaign.Search.Optimise(problem, campaign.At(0));
        var (low, high) = problem.Trials.Single(trial => trial.Values[0] == 2).Uncertainties[0].Bounds;

        Assert.Equal(5, problem.Evaluations);
        Assert.InRange((high - low) / (high + low), 0, 0.0051);
    }

    [Fact]
    public void A_point_that_the_method_cannot_solve_might_be_the_best() => AssertImprecise(
        Parse("""
            model:
              classes:
                - {load: 0.3, size: &s {law: deterministic, mean: 1}}
                - {load: 0.3, weight: 1e30^k, size: *s}
            search: {over: {k: {from: 0, to: 1, step: 1}}, minimize: mean_sojourn(2)}
            """),
        "k = 1 might be better: exact gives no mean_sojourn");

    [Theory]
    [InlineData("maximize")]
    [InlineData("minimize")]
    public void An_error_against_an_imprecise_reference_is_imprecise(string sense) => AssertImprecise(
        Parse($$"""
            model: {classes: [{load: 0.2, {{Size}}}, {load: 0.2, weight: w, {{Size}}}]}
            metrics: [{jobs_tail: [1e6]}]
            simulation: {jobs: 1e4}
            search: {over: {w: {from: 2, to: 3, step: 1} }, {{sense}}: error('heavy_traffic')}
            """),
        "its reference is imprecise");

    [Fact]
    public void A_sound_simulation_is_a_better_reference_than_an_imprecise_exact_value()
    {
        Measurement sound = Measurement.Of(Answer.Ok(1)), rough = Measurement.Of(Answer.Imprecise(2, "rough"));
        var simulated = Measurement.Of((Answer.Ok(3), 2.99, 3.01), new SimulationSettings());
        var tooShort = Measurement.Of((Answer.Imprecise(4, "short"), double.NaN, double.NaN), new SimulationSettings());

        Assert.Equal([1, 3, 2], [sound.Or(simulated).Value, rough.Or(simulated).Value, rough.Or(tooShort).Value]);
    }

    /// <summary>The least limit whose blocking is below a bound that lies so many half-widths above the estimate at 2.</summary>
    private static Campaign CloseCall(double halfWidths, string simulation)
    {
        Campaign Below(double bound) => Parse(
            FormattableString.Invariant($"{Limits}  minimize: K\n  subject_to: blocking('a') <= {bound}"),
            simulation, "search.over.K.to=4");
        var pilot = Below(1);
        var trial = new Problem(pilot, pilot.Search!.Goal, CancellationToken.None).Evaluate([2, 0]);
        return Below(trial.Values[1] + halfWidths * (trial.Uncertainties[0].Bounds.High - trial.Values[1]));
    }

    private static void AssertImprecise(Campaign campaign, string note)
    {
        var (outcome, found) = Optimise(campaign);
        Assert.Equal(Status.Imprecise, outcome.Status);
        Assert.Contains(note, outcome.Note);
        Assert.DoesNotContain(double.NaN, found);
    }
}
