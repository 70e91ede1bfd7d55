using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

public class DpsPathTests
{
    [Fact]
    public void Batches_are_admitted_in_part_and_in_random_order() => Agrees(
        LimitedBatches(1.3, 4),
        0.01,
        (new(MeanJobs, 0), 1.692351655),
        (new(MeanJobs, All), 2.191539575),
        (new(MeanSojourn, 1), 2.108954497),
        (new(MeanSojourn, All), 5.04333559),
        (new(FlowThroughput, 0), 3 / 8.554036912),
        (new(Blocking, 0), 0.3151607359),
        (new(Blocking, 1), 0.453770992),
        (new(Blocking, All), 0.3983268895));

    [Fact]
    public void Counts_under_joint_batches_match_the_chain() => Agrees(
        JointBatches(0.5),
        0.02,
        (new(JobsPmf, 0, 0), 0.6768169116),
        (new(JobsPmf, 1, 3), 0.06372971047),
        (new(JobsTail, 1, 5), 0.02987575954),
        (Query.JointPmf([0, 0]), 0.5),
        (Query.JointPmf([1, 3]), 0.02568738438),
        (new(SojournGivenSize, 0, 2), 4.830681392),
        (new(SojournGivenSize, 1, 2), 7.048015599));

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e9)]
    public void Tails_and_quantiles_hold_at_any_time_scale(double scale) => Agrees(
        TwoWeights(scale),
        0.02,
        (new(SojournTail, 0, scale), 0.805921346),
        (new(SojournTail, 0, 15 * scale), 0.1376060332),
        (new(SojournQuantile, 0, 0.5), 3.825019901 * scale),
        (new(SojournQuantile, 1, 0.99), 13.66128338 * scale));

    [Theory]
    [InlineData(1e-9, 5)]
    [InlineData(1, 10)]
    [InlineData(1.5, 30)]
    [InlineData(1e6, 1)]
    [InlineData(1e6, 4)]
    public void Equal_weights_give_the_product_form_for_any_law(double load, int limit)
    {
        var model =
            new DpsModel([Loaded(load / 2, Deterministic.FromMean(2)), Loaded(load / 2, Lognormal.FromMeanAndScv(1, 1))], limit);
        double Mass(int n) => Math.Pow(load, n) / Enumerable.Range(0, limit + 1).Sum(i => Math.Pow(load, i));
        double jobs = Enumerable.Range(0, limit + 1).Sum(n => n * Mass(n)), admitted = Enumerable.Range(0, limit).Sum(Mass);
        Agrees(
            model,
            0.02,
            (new(MeanJobs, 0), jobs / 2),
            (new(MeanSojourn, 0), 2 * jobs / load / admitted),
            (new(SojournGivenSize, All, 3), 3 * jobs / load / admitted));
    }

    [Fact]
    public void Overload_with_unequal_weights_shares_the_server_by_load()
    {
        // A queue that is always busy admits one unit of work per unit time, and every single arrival is as likely to enter.
        var model = new DpsModel([Loaded(1, Erlang.FromMean(3, 2), weight: 10), Loaded(1.5, Exp(1))], limit: 40);
        Agrees(model, 0.005, (new(Blocking, All), 1 - 1 / 2.5));
    }

    [Fact]
    public void Sizes_given_and_second_moments_match_exact_on_random_models()
    {
        foreach (var model in new RandomModels { Load = (0.1, 0.7), Classes = (1, 3) }.Take(12, seed: 1))
        {
            Query[] queries =
            [
                .. model.Each(JobsSecondMoment),
                .. model.Classes.Select((_, k) => new Query(SojournGivenSizeQuantile, k, 0.9)),
                new(SojournGivenSize, All, 0.01),
                new(SojournGivenSize, All, 20),
            ];
            Agrees(model, 0.05, [.. queries.Select(query => (query, model.Value("exact", query)))]);
        }
    }

    [Fact]
    public void A_tagged_job_and_its_batch_meet_the_limit()
    {
        // Three equal jobs find an empty queue with room for two, and leave together.
        var model = new DpsModel([Loaded(0.9, Deterministic.FromMean(1), batch: new FixedBatch(3))], limit: 2);
        Agrees(
            model, 0.01,
            (new(SojournGivenSize, 0, 1), 2), (new(MeanSojourn, 0), 2), (new(Blocking, 0), 1 - 2.0 / 3 / (1 + 0.3 * 2)));
    }

    [Fact]
    public void Weights_far_apart_act_as_priorities()
    {
        var model = new DpsModel([Loaded(0.3, Exp(1), weight: 1e9), Loaded(0.3, Exp(1), weight: 1e-9)]);
        Agrees(model, 0.02, (new(JobsPmf, 0, 1), 0.7 * 0.3), (new(MeanJobs, 1), 1.5 - 0.3 / 0.7));
    }

    [Fact]
    public void A_class_that_never_comes_is_a_lone_tagged_job()
    {
        var model = new DpsModel([Loaded(0.5, Exp(1)), new JobClass(0, Exp(7))], limit: 3);
        double blocking = ProductForm(0.5, 3, 3);
        Agrees(
            model,
            0.02,
            (new(Blocking, 1), blocking),
            (new(SojournGivenSize, 1, 4), 4 * ProductFormMean(0.5, 3) / 0.5 / (1 - blocking)),
            (new(MeanJobs, 1), 0),
            (new(JobsPmf, 1, 0), 1));
        Assert.Contains("no arrivals", Plan(model, new Query(MeanSojourn, 1)).Answers[0].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Atoms_of_the_sojourn_law_are_kept_whole()
    {
        // A job of size 0.3 stays exactly that long if it finds the queue empty and nobody comes.
        var model = new DpsModel([Loaded(0.2, Deterministic.FromMean(0.3)), new JobClass(0, Exp(1), weight: 2)]);
        Agrees(model, 0.01, (new(SojournTail, 0, 0.3), 1 - 0.8 * Math.Exp(-0.2)));
        Assert.Equal(0.3, Simulate(model, [new(SojournQuantile, 0, 0.5)], 0.01)[0].Value);
    }

    [Fact]
    public void Zero_sizes_leave_at_once()
    {
        var model = new DpsModel([Loaded(0.5, Empirical.FromValues([0, 0, 0, 1, 4]))], limit: 200);
        Agrees(
            model,
            0.02,
            (new(MeanSojourn, 0), 2),
            (new(SojournTail, 0, 0), 0.4),
            (new(SojournTail, 0, 1e-6), 0.4),
            (new(SojournQuantile, 0, 0.5), 0),
            (new(SojournGivenSizeQuantile, 0, 0.5), 0));
    }

    [Fact]
    public void Values_that_the_model_fixes_need_no_run()
    {
        var limited = new DpsModel([Loaded(0.5, Uniform.FromBounds(1, 2)), Loaded(0.2, Exp(1), weight: 2)], limit: 3);
        var (experiments, answers) = Plan(
            limited,
            new(JobsPmf, 0, 4),
            new(JobsTail, 1, 3), Query.JointPmf([2, 2]), new(SojournTail, 0, 10), new(SojournTail, 0, 0.99));
        Assert.Empty(experiments);
        Assert.Equal([Answer.Ok(0), Answer.Ok(0), Answer.Ok(0), Answer.Ok(0), Answer.Ok(1)], answers);

        var pairs = new DpsModel([Loaded(0.5, Deterministic.FromMean(1), batch: new FixedBatch(2))]);
        Assert.Equal([Answer.Ok(0), Answer.Ok(0)], Plan(pairs, new(Blocking, All), new(JobsPmf, 0, 3)).Answers);
        Assert.NotEmpty(Plan(limited, new Query(SojournTail, 0, 9.9)).Experiments);
        Assert.NotEmpty(Plan(limited, new Query(SojournTail, 1, 1e5)).Experiments);
    }

    [Fact]
    public void An_event_never_seen_has_a_bound_and_no_value()
    {
        foreach (var estimate in Simulate(TwoWeights(), [new(SojournTail, 1, 500), new(JobsPmf, 1, 15)], 0.01, maxJobs: 100_000))
        {
            Assert.Equal((double.NaN, 0, IntervalStatus.NeverObserved), (estimate.Value, estimate.Low, estimate.Status));
            Assert.InRange(estimate.High, 3e-5, 0.03);
        }
    }

    [Fact]
    public void Sizes_of_infinite_variance_leave_no_interval()
    {
        var estimate = Simulate(new DpsModel([Loaded(0.5, Lomax.FromMean(1.8, 1))], limit: 5), [new(MeanJobs, 0)], 0.05)[0];
        Assert.Equal(IntervalStatus.NoValidInterval, estimate.Status);
        Assert.Contains("infinite variance", estimate.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_that_cannot_have_met_the_large_jobs_is_too_short()
    {
        var model = new DpsModel([Loaded(0.3, Exp(1)), Loaded(0.3, Exp(1e9))], limit: 5);
        Assert.Equal(IntervalStatus.TooShort, Simulate(model, [new(MeanJobs, 0)], 0.05, maxJobs: 100_000)[0].Status);
    }

    [Fact]
    public void A_run_that_cannot_have_met_the_long_cycles_is_too_short_whatever_it_saw()
    {
        var model = new DpsModel([Loaded(0.9, Deterministic.FromMean(1))]);
        Assert.All(
            Enumerable.Range(0, 100),
            seed => Assert.Equal(
                IntervalStatus.TooShort, Simulate(model, [new(JobsTail, 0, 3)], 0.5, seed, maxJobs: 8000)[0].Status));
    }

    [Fact]
    public void Probes_and_the_order_of_queries_change_no_other_estimate()
    {
        Query[] plain = [new(MeanJobs, 0), new(Blocking, 1), new(SojournQuantile, 0, 0.5)];
        var alone = Simulate(LimitedBatches(0.8, 4), plain, 0.05);
        var beside = Simulate(LimitedBatches(0.8, 4), [new(SojournGivenSize, 0, 1), .. plain.Reverse()], 0.05);
        Assert.Equal(alone, beside.Skip(1).Reverse());
    }

    [Fact]
    public void The_tallies_of_a_long_run_stay_small()
    {
        Query[] queries = [new(JobsTail, 0, 2), new(MeanJobs, 0), new(SojournQuantile, 0, 0.9), new(SojournGivenSize, 0, 1)];
        foreach (var experiment in Plan(TwoWeights(), queries).Experiments)
        {
            long jobs = experiment.SliceJobs(long.MaxValue);
            Assert.InRange(experiment.RunSlice(1, 200, jobs, CancellationToken.None).Length, 1, jobs / 300);
        }
    }

    [Fact]
    public void A_slice_can_be_cancelled_within_a_cycle()
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));
        var experiment = Plan(new DpsModel([Loaded(0.999999, Exp(1))]), new Query(JobsTail, 0, 2)).Experiments[0];
        Assert.Throws<OperationCanceledException>(() => experiment.RunSlice(1, 0, long.MaxValue, source.Token));
    }
}
