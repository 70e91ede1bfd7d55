using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Simulation.Paths;

namespace DpsCluster.Queueing.Tests.Chains;

public class MarkovChainTests
{
    private static Query[] Means(DpsModel model) =>
    [
        new(Metric.MeanJobs, All),
        new(Metric.MeanSojourn, All),
        new(Metric.SojournGivenSize, All, 0.7),
        .. model.Classes.SelectMany((_, k) => new Query[]
        {
            new(Metric.FlowThroughput, k), new(Metric.JobsSecondMoment, k), new(Metric.SojournGivenSizeQuantile, k, 0.6),
        }),
    ];

    private static Query[] Counts(DpsModel model) =>
    [
        new(Metric.JobsPmf, 0, 0),
        new(Metric.JobsPmf, 0, 3),
        new(Metric.JobsTail, model.Classes.Length - 1, 2),
        Query.JointPmf([.. model.Classes.Select(_ => 1)]),
    ];

    [Fact]
    public void With_a_limit_it_agrees_with_the_product_form()
    {
        var models = new RandomModels { Arrivals = ArrivalKind.Single, WeightSpread = 1, Classes = (1, 3), Load = (0.05, 2) };
        foreach (var (i, unlimited) in models.Take(40, seed: 2).Index())
        {
            var model = unlimited.WithLimit(1 + i % 6);
            Query[] queries = [new(Metric.Blocking, All), .. Means(model), .. Counts(model)];

            AllNear(Product.Values(model, queries), Chain.Values(model, queries), 1e-10);
        }
    }

    [Fact]
    public void With_no_limit_it_agrees_with_the_product_form()
    {
        var models = new RandomModels
        {
            Arrivals = ArrivalKind.Single,
            WeightSpread = 1,
            Classes = (1, 2),
            MostPhases = 2,
            Load = (0.01, 0.4),
        };
        foreach (var model in models.Take(12, seed: 3))
        {
            AllNear(Product.Values(model, Counts(model)), Chain.Values(model, Counts(model)), 1e-8);
        }
    }

    [Theory]
    [InlineData(nameof(SizeKind.Exponential), 2)]
    [InlineData(nameof(SizeKind.PhaseType), 1)]
    public void With_a_limit_out_of_reach_it_agrees_with_the_moment_equations(string sizes, int classes)
    {
        var models = new RandomModels
        {
            Sizes = Enum.Parse<SizeKind>(sizes),
            Classes = (classes, classes),
            MostPhases = 2,
            WeightSpread = 4,
            SizeSpread = 3,
            Load = (0.05, 0.3),
        };
        foreach (var model in models.Take(8, seed: 4))
        {
            AllNear(new MomentSolver().Values(model, Means(model)), Chain.Values(model.WithLimit(1000), Means(model)), 1e-6);
        }
    }

    [Fact]
    public void Simulation_agrees_with_any_weights_batches_and_limit()
    {
        foreach (var (i, random) in new RandomModels { Classes = (1, 2), MostPhases = 2, Load = (0.6, 1.3) }.Take(8, 5).Index())
        {
            SimulationAgrees(
                random.WithLimit(2 + i),
                new(Metric.MeanSojourn, All),
                new(Metric.Blocking, 0),
                new(Metric.JobsTail, 0, 0),
                new(Metric.SojournGivenSize, 0, 1),
                new(Metric.SojournTail, 0, random.Classes[0].Size.Mean),
                new(Metric.SojournQuantile, 0, 0.8));
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_sojourn_tail_integrates_to_the_mean_of_the_moment_equations()
    {
        var model = new DpsModel([Loaded(0.15, Erlang.FromMean(2, 1), 3, new FixedBatch(2)), Loaded(0.1, Exp(1))]);

        // The trapezoid rule in ln x, whose error falls exponentially with the step.
        double[] times = [.. Enumerable.Range(-90, 106).Select(i => Math.Exp(i / 4.0))];
        double[] tails = Chain.Values(model, [.. times.Select(time => new Query(Metric.SojournTail, 0, time))]);

        Near(model.Exact(Metric.MeanSojourn, 0), times.Zip(tails, (time, tail) => time * tail / 4).Sum(), 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(700)]
    public void A_far_sojourn_tail_keeps_its_digits(double time)
    {
        // With two places and λ = μ = 1, the tagged job's chain is [[−2, 1], [1/2, −1]] from (1/2, 1/2).
        double slow = (Math.Sqrt(3) - 3) / 2, fast = -3 - slow, share = (-0.75 - fast) / (slow - fast);
        double tail = share * Math.Exp(slow * time) + (1 - share) * Math.Exp(fast * time);

        Near(tail, new DpsModel([Loaded(1, Exp(1))], limit: 2).Exact(Metric.SojournTail, 0, time), 1e-11);
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(0.5)]
    [InlineData(1 - 1e-12)]
    public void The_quantile_inverts_the_tail(double probability)
    {
        var model = PathRuns.JointBatches(0.3);
        double quantile = model.Exact(Metric.SojournQuantile, 1, probability);

        Near(1 - probability, model.Exact(Metric.SojournTail, 1, quantile), 1e-6);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-12)]
    public void A_small_stiff_chain_is_followed_however_many_steps_that_would_take(double size)
    {
        var model = new DpsModel([Loaded(0.5, Exp(size)), Loaded(0.4, Exp(1))], limit: 6);
        double[] times = [.. Enumerable.Range(-100, 126).Select(i => Math.Exp(i / 4.0))];
        double[] tails = Chain.Values(model, [.. times.Select(time => new Query(Metric.SojournTail, 1, time))]);
        double[] means = Product.Values(model, new(Metric.MeanSojourn, 1), new(Metric.SojournGivenSize, 1, 30));

        Near(means[0], times.Zip(tails, (time, tail) => time * tail / 4).Sum(), 1e-10);
        Near(means[1], Chain.Values(model, new Query(Metric.SojournGivenSize, 1, 30))[0], 1e-11);
    }

    [Fact]
    public void A_quantile_lost_in_rounding_is_not_ok() =>
        Assert.Equal(Status.Imprecise, PathRuns.TwoWeights().Reply("exact", new(Metric.SojournQuantile, 0, 1e-17)).Status);

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void The_unit_of_time_changes_nothing(double unit)
    {
        double[] Solve(double scale) => Chain.Values(
            PathRuns.TwoWeights(scale).WithLimit(null), new(Metric.JobsPmf, 0, 4), new(Metric.SojournTail, 1, 3 * scale));

        AllNear(Solve(1), Solve(unit), 1e-8);
    }

    [Theory]
    [InlineData(6)]
    [InlineData(null)]
    public void A_class_with_no_arrivals_is_the_limit_of_a_rare_one(int? limit)
    {
        Query[] queries = limit is null
            ? [new(Metric.SojournTail, 1, 5), new(Metric.JobsPmf, 1, 0)]
            : [new(Metric.MeanSojourn, 1), new(Metric.Blocking, 1), new(Metric.SojournGivenSize, 1, 2)];
        double[] Solve(double rate) => Chain.Values(
            new DpsModel([Loaded(0.4, Exp(1), 1, new FixedBatch(2)), new JobClass(rate, Erlang.FromMean(2, 2), 3)], limit),
            queries);

        AllNear(Solve(1e-10), Solve(0), 1e-7);
    }

    [Fact]
    public void Phases_that_no_job_reaches_cost_nothing()
    {
        var padded = GeneralPhaseType.FromGenerator([0, 1, 0], [[-5, 1, 1], [0, -2, 2], [0, 0, -2]]);
        double Solve(SizeLaw law) =>
            new DpsModel([Loaded(0.9, law, 2), Loaded(0.4, Exp(3))], limit: 5).Exact(Metric.SojournTail, 0, 4);

        Near(Solve(Erlang.FromMean(2, 1)), Solve(padded), 1e-13);
    }

    [Fact]
    public void An_answer_does_not_depend_on_the_other_queries()
    {
        var model = PathRuns.JointBatches(0.4);
        Query[] queries =
        [
            new(Metric.SojournTail, 1, 90), new(Metric.JobsTail, 0, 30), new(Metric.SojournQuantile, 1, 0.5),
            new(Metric.SojournTail, 0, 2), new(Metric.JobsPmf, 1, 0), new(Metric.SojournTail, 1, 1),
        ];

        Assert.Equal(queries.Select(query => Chain.Answers(model, query)[0]), Chain.Answers(model, queries));
    }

    [Fact]
    public void Past_a_cap_the_answer_is_unsupported_with_the_reason()
    {
        Query count = Query.JointPmf([1, 1]);
        static DpsModel Beside(SizeLaw law, int? limit, BatchLaw? batch = null) =>
            new([Loaded(0.6, law, 2, batch), Loaded(limit is null ? 0.399999 : 0.6, Exp(1))], limit);

        IsRefused(Beside(Exp(1), 5000).Reply("exact", count), "1,000,000 states");
        IsRefused(Beside(Exp(1), null).Reply("exact", count), "1,000,000 states");
        IsRefused(Beside(Erlang.FromMean(500, 1), 2).Reply("exact", count), "200 phases");
        IsRefused(Beside(Exp(1), null, new GeometricBatch(1e6)).Reply("exact", count), "kinds of arrival");
        IsRefused(Beside(Exp(1e-9), 50).Reply("exact", new(Metric.SojournTail, 1, 1)), "steps");
        IsRefused(Beside(Deterministic.FromMean(1), 5).Reply("exact", new(Metric.MeanJobs, 0)), "phase-type");
    }

    [Fact]
    public void A_cancelled_solve_stops() => Assert.Throws<OperationCanceledException>(() =>
        Chain.Solve(PathRuns.JointBatches(0.99), [new(Metric.JobsPmf, 0, 1)], new Answer[1], new CancellationToken(true)));
}
