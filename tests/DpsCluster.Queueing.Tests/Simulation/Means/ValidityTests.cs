using DpsCluster.Queueing.Simulation;
using DpsCluster.Tests;
using static DpsCluster.Queueing.Tests.Simulation.Means.MeanRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Means;

public class ValidityTests
{
    public static TheoryData<bool> EitherSimulator => [true, false];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    [Trait("Speed", "Slow")]
    public void Intervals_that_stop_at_ten_percent_at_load_nine_tenths_keep_their_coverage(bool controls) =>
        Assert.All(Coverage(TwoClasses(0.9), controls, seeds: 1000), covered => Assert.InRange(covered, 0.93, 0.99));

    [Fact]
    [Trait("Speed", "Slow")]
    public void Intervals_keep_their_coverage_across_laws_and_batches()
    {
        DpsModel[] models =
        [
            TwoClasses(0.5),
            TwoClasses(0.7, Deterministic.FromMean),
            TwoClasses(0.5, mean => Lognormal.FromMeanAndScv(mean, 4)),
            TwoClasses(0.5, mean => Lomax.FromMean(3, mean)),
            TwoClasses(0.7, batch: new GeometricBatch(4)),
        ];
        double[] cells = [.. models.Select(model => Coverage(model, controls: true, seeds: 400).Average())];
        Assert.All(cells, covered => Assert.InRange(covered, 0.91, 1));
        Assert.InRange(cells.Average(), 0.93, 0.99);
    }

    [Fact]
    public void Controls_narrow_the_interval_at_high_load()
    {
        Estimate plain = Experiment(TwoClasses(0.9), controls: false).Run(null, 1e7)[0];
        Estimate controlled = Experiment(TwoClasses(0.9)).Run(null, 1e7)[0];
        Assert.InRange(plain.RelativeHalfWidth / controlled.RelativeHalfWidth, 4, 100);
    }

    [Fact]
    public void Where_the_workload_explains_everything_the_interval_still_holds_the_rounding()
    {
        DpsModel model = new([Loaded(0.9, Exponential.FromMean(0.3))]);
        var estimate = Experiment(model).Run(null, 2e6)[0];
        Assert.InRange(estimate.RelativeHalfWidth, 1e-7, 1e-4);
        Assert.InRange(3, estimate.Low, estimate.High);
    }

    [Fact]
    public void Sizes_of_infinite_variance_have_no_interval()
    {
        var estimates = Experiment(TwoClasses(0.5, mean => Lomax.FromMean(1.8, mean))).Run(0.1, 1e7);
        Assert.All(estimates, estimate => Assert.Equal(IntervalStatus.NoValidInterval, estimate.Status));
        Assert.Contains("infinite variance", estimates[0].Note, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2.2, false)]
    [InlineData(3.0001, true)]
    public void A_tail_whose_variance_the_run_cannot_have_seen_holds_every_class_back(double shape, bool sound)
    {
        DpsModel model = new([Loaded(0.2, Lomax.FromMean(shape, 1)), Loaded(0.2, Exponential.FromMean(1), 2)]);
        Assert.All(Experiment(model).Run(null, 1e5), estimate => Assert.Equal(sound, estimate.Status == IntervalStatus.Valid));
    }

    [Fact]
    public void A_rare_class_is_not_sound_and_holds_no_other_back()
    {
        DpsModel model = new([new(0.5, Exponential.FromMean(1)), new(0.5e-7, Exponential.FromMean(1), 3)]);
        Assert.False(JumpChain.For(model)!.IsSingle);
        var estimates = Experiment(model).Run(null, 2e7);
        Agree([Truth(model)[0]], estimates);
        Assert.InRange(estimates[0].RelativeHalfWidth, 0, 1e-3);
        Assert.Equal(IntervalStatus.TooShort, estimates[1].Status);
    }

    [Fact]
    public void A_class_that_the_run_missed_does_not_derail_the_controls()
    {
        DpsModel model = new([new(0.8, Deterministic.FromMean(1)), new(2e-6, Deterministic.FromMean(30))]);
        Assert.All(Enumerable.Range(1, 10), seed => Agree([1 / (1 - model.Load)], Experiment(model).Run(null, 2e5, seed)));
    }

    [Fact]
    public void Huge_jobs_that_the_run_never_met_widen_the_others_intervals()
    {
        DpsModel model = new([Loaded(0.5, Exponential.FromMean(1)), Loaded(5e-5, Exponential.FromMean(1e4), 1e5)]);
        var estimate = Experiment(model).Run(null, 1e6)[0];
        Assert.True(Truth(model)[0] > 2.2);
        Assert.True(estimate.Status != IntervalStatus.Valid || estimate.High > Truth(model)[0], $"{estimate}");
    }

    [Theory]
    [MemberData(nameof(EitherSimulator))]
    public void A_short_run_at_high_load_says_how_long_it_should_be(bool chain)
    {
        var model = TwoClasses(0.9999);
        var estimate = Experiment(model, simulator: Simulator(model, chain)).Run(0.1, 1e3)[0];
        Assert.Equal(IntervalStatus.TooShort, estimate.Status);
        Assert.Contains("jobs at this load", estimate.Note, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(EitherSimulator))]
    public void A_slice_ends_however_near_the_load_is_to_one(bool chain)
    {
        var model = TwoClasses(1 - 1e-9);
        var estimates = Experiment(model, simulator: Simulator(model, chain)).Run(null, 3e6);
        Assert.All(estimates, estimate => Assert.NotEqual(IntervalStatus.Valid, estimate.Status));
    }

    [Theory]
    [MemberData(nameof(EitherSimulator))]
    public void A_slice_can_be_cancelled(bool chain)
    {
        using var cancel = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));
        var experiment = Experiment(TwoClasses(0.9999), simulator: Simulator(TwoClasses(0.9999), chain));
        Assert.Throws<OperationCanceledException>(() => experiment.RunSlice(1, 0, long.MaxValue / 8, cancel.Token));
    }

    [Theory]
    [MemberData(nameof(EitherSimulator))]
    public void A_longer_slice_allocates_no_more(bool chain)
    {
        var model = TwoClasses(0.6, batch: new GeometricBatch(2));
        var experiment = Experiment(model, simulator: Simulator(model, chain));
        long first = Allocated(10_000);
        Assert.InRange(Allocated(2_000_000), 0, first + 1000);

        long Allocated(long jobs) => Allocation.Of(() => experiment.RunSlice(1, 0, jobs, CancellationToken.None));
    }

    private static IMeanSimulator Simulator(DpsModel model, bool chain) =>
        chain ? JumpChain.For(model)! : new VirtualTimeSimulator(model);

    private static double[] Coverage(DpsModel model, bool controls, int seeds)
    {
        var experiment = Experiment(model, controls);
        Estimate[][] runs = [.. Enumerable.Range(1, seeds).Select(seed => experiment.Run(0.1, seed: seed))];
        Assert.All(runs, run => Assert.True(run.All(estimate => estimate.Status == IntervalStatus.Valid)));
        return [.. Truth(model).Select((truth, k) => runs.Average(run => run[k].Low <= truth && truth <= run[k].High ? 1.0 : 0))];
    }
}
