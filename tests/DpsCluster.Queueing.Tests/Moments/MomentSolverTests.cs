using DpsCluster.Queueing.Exact;
using DpsCluster.Tests;

namespace DpsCluster.Queueing.Tests.Moments;

public class MomentSolverTests
{
    public static MatrixTheoryData<double, double, double> Edges { get; } =
        new([1e-9, 0.5, 0.999999], [1e-6, 3, 1e6], [1e-9, 1, 1e9]);

    [Fact]
    public void Random_models_agree_with_the_equations_written_out()
    {
        foreach (var model in new RandomModels { Classes = (1, 3), MostPhases = 2 }.Take(80, seed: 1))
        {
            var witness = new KroneckerMoments(model);
            for (int k = 0; k < model.Classes.Length; k++)
            {
                Near(witness.MeanJobs(k), model.Exact(Metric.MeanJobs, k), 1e-12);
                Near(witness.SecondMoment(k), model.Exact(Metric.JobsSecondMoment, k), 1e-11);
                Near(witness.GivenSize(k, 1.7), model.Exact(Metric.SojournGivenSize, k, 1.7), 1e-9);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Edges))]
    public void Two_exponential_classes_follow_the_closed_form_at_the_edges(double load, double weight, double mean)
    {
        var model =
            new DpsModel([Loaded(0.4 * load, Exponential.FromMean(mean)), Loaded(0.6 * load, Exponential.FromMean(1), weight)]);

        // Izagirre et al. 2016, equations 5 and 6, with the numerators gathered so that nothing cancels.
        double idle = 1 - model.Load, first = model.Classes[0].Load, second = model.Classes[1].Load;
        double d = (idle + second) / mean + weight * (idle + first);
        double[] expected =
        [
            mean / idle * ((idle + second * weight) / mean + weight * (idle + first)) / d,
            1 / idle * ((idle + second) / mean + weight * idle + first) / d,
        ];
        for (int k = 0; k < 2; k++)
        {
            Near(expected[k], model.Exact(Metric.MeanSojourn, k), 1e-14);
            Near(expected[k], ByPhases(model).Sojourn(k, null).Value, 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Edges))]
    public void The_phase_equations_find_processor_sharing_insensitive_at_the_edges(double load, double weight, double mean)
    {
        var model = new DpsModel(
        [
            Loaded(0.3 * load, Erlang.FromMean(9, mean), weight),
            Loaded(0.7 * load, RandomModels.Dense(new Random(1), 3, 1), weight),
            Loaded(1e-12 * load, Hyperexponential.FromMeanAndScv(1, 1e6), weight),
        ]);
        var moments = ByPhases(model);
        double idle = 1 - model.Load;
        foreach (var (k, jobClass) in model.Classes.Index())
        {
            double jobs = jobClass.Load / idle;
            Near(jobClass.Size.Mean / idle, moments.Sojourn(k, null).Value, 1e-12);
            Near(jobs + 2 * jobs * jobs, moments.SecondMoment(k).Value, 1e-11);
            Assert.All([1e-12, 0.3, 1e7, 1e200], size => Near(size / idle, moments.Sojourn(k, size).Value, 1e-12));
        }
    }

    [Fact]
    public void Elimination_and_doubling_agree_on_wild_mixtures()
    {
        var wild =
            new RandomModels { Sizes = SizeKind.Hyperexponential, Classes = (2, 12), WeightSpread = 1e6, SizeSpread = 1e12 };
        foreach (var model in wild.Take(30, seed: 2).Concat((wild with { Load = (0.999999, 0.999999) }).Take(30, seed: 3)))
        {
            var moments = ByPhases(model);
            Assert.All(
                model.Each(Metric.MeanSojourn), q => Near(model.Value("exact", q), moments.Sojourn(q.Class, null).Value, 1e-12));
        }
    }

    [Fact]
    public void Two_hundred_phases_keep_their_digits()
    {
        var model = new DpsModel([Loaded(0.5, Erlang.FromMean(150, 2)), Loaded(0.4, RandomModels.Dense(new Random(4), 50, 1))]);
        var moments = ByPhases(model);

        Near(20, moments.Sojourn(0, null).Value, 1e-12);
        Near(70, moments.Sojourn(1, 7).Value, 1e-12);
        Near(55, moments.SecondMoment(0).Value, 1e-11);
    }

    [Fact]
    public void Any_law_is_solved_under_plain_sharing()
    {
        var model = new DpsModel([Loaded(0.5, Lomax.FromMean(1.5, 2), 7), Loaded(0.3, Empirical.FromValues([0, 0, 3]), 7)]);

        Near(10, model.Exact(Metric.MeanSojourn, 0), 1e-14);
        Near(4, model.Exact(Metric.MeanJobs, All), 1e-14);
        Near(0.2, model.Exact(Metric.FlowThroughput, 1), 1e-14);
        Near(15, model.Exact(Metric.SojournGivenSize, All, 3), 1e-14);
        Near(15, model.Exact(Metric.JobsSecondMoment, 0), 1e-14);
        Assert.Equal(0, model.Exact(Metric.SojournGivenSizeQuantile, 1, 0.5));
    }

    [Fact]
    public void Nothing_is_blocked_with_no_limit()
    {
        var model = new DpsModel(
            [Loaded(0.5, Lomax.FromMean(1.5, 2), 1, new GeometricBatch(3)), Loaded(0.3, Deterministic.FromMean(1), 4)]);

        Assert.All([0, 1, All], k => Assert.Equal(0, model.Exact(Metric.Blocking, k)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_class_with_no_arrivals_is_the_limit_of_a_rare_one(int phases)
    {
        DpsModel With(double rate) => new(
        [
            Loaded(0.5, Exponential.FromMean(2)),
            new JobClass(rate, Erlang.FromMean(phases, 5), 0.3, new FixedBatch(2)),
            Loaded(0.3, Exponential.FromMean(1), 4),
        ]);
        DpsModel none = With(0), rare = With(1e-13);

        Assert.All(
            from method in new[] { "exact", "light_traffic_2", "interpolation", "heavy_traffic" }
            from query in none.Sojourns()
            select (method, query),
            asked => Near(rare.Value(asked.method, asked.query), none.Value(asked.method, asked.query), 1e-10));
        Assert.Equal(0, none.Exact(Metric.MeanJobs, 1));
        Assert.Equal(0, none.Exact(Metric.JobsSecondMoment, 1));
    }

    [Theory]
    [InlineData(1_000, nameof(Metric.MeanSojourn), "2000 phases in all, and the moment equations take at most 1024")]
    [InlineData(400, nameof(Metric.JobsSecondMoment), "800 phases in all, and the moment equations take at most 640")]
    [InlineData(400, nameof(Metric.SojournGivenSize), "800 phases in all, and the moment equations take at most 640")]
    public void Past_a_cap_the_reason_is_given(int phases, string metric, string reason)
    {
        var model = new DpsModel([Loaded(0.3, Erlang.FromMean(phases, 1)), Loaded(0.3, Erlang.FromMean(phases, 1), 2)]);

        Assert.Contains(reason, Unsupported(model, new Query(Enum.Parse<Metric>(metric), 0, 1)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-200, 2)]
    [InlineData(1e45, 2)]
    [InlineData(1, 1e-40)]
    public void Scales_beyond_double_precision_are_refused(double mean, double weight)
    {
        var model = new DpsModel([Loaded(0.3, Erlang.FromMean(2, mean)), Loaded(0.3, Erlang.FromMean(2, 1), weight)]);

        Assert.Contains("double precision", Unsupported(model, new Query(Metric.MeanJobs, 0)), StringComparison.Ordinal);
    }

    [Fact]
    public void A_load_within_rounding_of_1_is_imprecise()
    {
        var model = new DpsModel([Loaded(1 - 1e-12, Exponential.FromMean(3))]);

        Assert.Equal(Status.Imprecise, model.Ask("exact", new Query(Metric.MeanJobs, 0))[0].Status);
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("interpolation")]
    [InlineData("heavy_traffic")]
    public void Exponential_means_allocate_nothing(string method)
    {
        var formula = (Formula)Methods.Find(method)!;
        foreach (var model in new RandomModels { Sizes = SizeKind.Exponential, Classes = (1, 12) }.Take(30, seed: 5))
        {
            Query[] queries =
                [.. model.Each(Metric.MeanJobs), .. model.Each(Metric.FlowThroughput), new(Metric.MeanSojourn, All)];
            var answers = model.Ask(method, queries);
            Assert.Equal(0, Allocation.Of(() =>
            {
                Array.Clear(answers);
                formula.Evaluate(model, queries, answers, CancellationToken.None);
            }));
        }
    }

    private static PhaseTypeMoments ByPhases(DpsModel model) => new(PhaseSpace.Of(model, default, out _)!, default);

    private static string? Unsupported(DpsModel model, Query query)
    {
        var answers = new Answer[1];
        new MomentSolver().Solve(model, [query], answers, default);
        Assert.Equal(Status.Unsupported, answers[0].Status);
        return answers[0].Note;
    }
}
