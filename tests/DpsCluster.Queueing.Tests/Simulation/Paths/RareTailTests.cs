using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

public class RareTailTests
{
    [Theory]
    [InlineData(2, 10, 0.001794510676)]
    [InlineData(2, 90, 9.899306504e-22)]
    [InlineData(3, 40, 6.174030629e-08)]
    [InlineData(3, 90, 6.752943282e-16)]
    public void Mice_are_held_up_by_elephants(int limit, double time, double tail) =>
        Agrees(MiceAndElephants(limit), 0.03, (new(SojournTail, 0, time), tail));

    [Theory]
    [InlineData(0.5, null, 3)]
    [InlineData(0.5, null, 300)]
    [InlineData(0.1, null, 80)]
    [InlineData(1e-9, null, 50)]
    [InlineData(0.5, 3, 300)]
    [InlineData(0.5, 20, 300)]
    [InlineData(1.5, 10, 200)]
    [Trait("Speed", "Slow")]
    public void Many_arrivals_give_the_MM1_tail(double load, int? limit, double time) =>
        Agrees(new DpsModel([Loaded(load, Exp(1))], limit), 0.1, (new(SojournTail, 0, time), MM1Tail(load, limit ?? 300, time)));

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void The_time_scale_and_a_class_that_never_comes_change_nothing(double scale) => Agrees(
        new DpsModel([Loaded(0.5, Exp(scale)), new JobClass(0, Exp(scale))], limit: 4),
        0.05,
        (new(SojournTail, 1, 60 * scale), MM1Tail(0.5, 4, 60)));

    [Fact]
    public void A_job_of_fixed_size_is_slowest_beside_one_that_outlasts_it()
    {
        // With room for one other, a stay of 2 − ε leaves the job alone for at most ε of its service. To first order in
        // ε that needs one job present from the start that is replaced within it, or is all but new.
        const double Load = 0.5, Slack = 0.005;
        var model = new DpsModel([Loaded(Load, Deterministic.FromMean(1))], limit: 2);
        double present = Load / (1 + Load), tail = present * (Load * Slack + Slack) + (1 - present) * Load * Slack;
        Agrees(model, 0.08, (new(SojournTail, 0, 2 - Slack), tail));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void It_agrees_with_counting_where_tails_are_common()
    {
        var laws =
            new RandomModels { Sizes = SizeKind.General, Arrivals = ArrivalKind.Single, WeightSpread = 1, Load = (0.2, 0.7) };
        foreach (var model in laws.Take(6, seed: 1).Concat((laws with { Limit = 4 }).Take(6, seed: 2)).Append(WithZeros()))
        {
            // The same jobs in a class that never comes, whose tails only the sampler can give.
            var query = new Query(SojournTail, 0, 3.3 * model.Classes[0].Size.Mean);
            var twinned = new DpsModel([new(0, model.Classes[0].Size), .. model.Classes], model.Limit);
            var counting = new SojournLaw(RunPlan.Of(model), [0], [query]);
            var counted = new SimulationRun(counting, 0.95, 1_000_000).RunUntil(0.03, 1, CancellationToken.None).Estimates[0];
            var tagged = Simulate(twinned, [query], 0.03)[0];
            double allowed = double.Hypot(counted.High - counted.Low, tagged.High - tagged.Low);
            Assert.True(Math.Abs(counted.Value - tagged.Value) <= allowed, $"{counted} against {tagged}");
        }

        static DpsModel WithZeros() => new([Loaded(0.5, Empirical.FromValues([0, 0, 1, 1.5, 4]))], limit: 5);
    }

    [Theory]
    [InlineData(3e4)]
    [InlineData(3e9)]
    public void An_elephant_stays_long_by_its_own_size(double time)
    {
        // The mean speed of a permanent job is Σ ρ^n / Σ (n + 1) ρ^n over n below the limit.
        var model = MiceAndElephants(3);
        Agrees(model, 0.02, (new(SojournTail, 1, time), model.Classes[1].Size.Tail(time * 2.19 / 3.87)));
    }

    [Theory]
    [InlineData(0, 90)]
    [InlineData(1, 600)]
    [Trait("Speed", "Slow")]
    public void Phase_type_sizes_match_the_chain(int jobClass, double time)
    {
        var model = new DpsModel([Loaded(0.3, Erlang.FromMean(3, 1)), Loaded(0.3, Hyperexponential.FromMeanAndScv(1, 4))], 5);
        var query = new Query(SojournTail, jobClass, time);
        Agrees(model, 0.1, (query, model.Value("exact", query)));
    }

    [Fact]
    public void A_stay_that_needs_a_vast_queue_is_bounded_at_once()
    {
        var estimate = Simulate(new DpsModel([Loaded(1e-9, Exp(1))]), [new(SojournTail, 0, 1e10)], 0.1, maxJobs: 1)[0];
        Assert.Equal(IntervalStatus.NeverObserved, estimate.Status);
    }

    [Fact]
    public void A_tail_below_the_range_of_numbers_has_a_bound_and_no_value()
    {
        var estimate = Simulate(MiceAndElephants(2), [new(SojournTail, 0, 5000)], 0.05)[0];
        Assert.Equal((double.NaN, IntervalStatus.NeverObserved), (estimate.Value, estimate.Status));
        Assert.InRange(estimate.High, 1e-300, 1e-250);
    }

    [Theory]
    [InlineData(null, 30)]
    [InlineData(6, 30)]
    [Trait("Speed", "Slow")]
    public void Intervals_that_stop_at_a_tenth_hold_the_truth(int? limit, double time) => Assert.InRange(
        Coverage(new DpsModel([Loaded(0.3, Exp(1))], limit), new(SojournTail, 0, time), MM1Tail(0.3, limit ?? 99, time), 0.1, 60),
        0.86,
        1);

    private static DpsModel MiceAndElephants(int limit) =>
        new([Loaded(0.3, Exp(1)), Loaded(0.4, Lomax.FromMean(2.5, 10))], limit);
}
