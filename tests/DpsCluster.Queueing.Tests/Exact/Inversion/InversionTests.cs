using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Exact.Inversion;

public class InversionTests
{
    public static TheoryData<string> Batches => [.. BatchLaws.Keys];

    private static Dictionary<string, BatchLaw> BatchLaws => new()
    {
        ["fixed"] = new FixedBatch(3),
        ["geometric"] = new GeometricBatch(2),
        ["poisson"] = new PoissonBatch(2.5),
        ["uniform"] = new UniformBatch(2, 6),
        ["table"] = new TableBatch([1, 2, 7], [0.6, 0.3, 0.1]),
    };

    private static DpsModel W1(double load) =>
        new([Loaded(load * 0.83 / 1.415, Exp(2)), Loaded(load * 0.585 / 1.415, Exp(1), 3)]);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Random_models_agree_with_the_chain_the_mean_and_finer_passes()
    {
        var trials = Enumerable.Range(1, 12).Select(seed => InversionStudy.Run(seed, simulates: false)).ToList();

        // A slowdown on a fine lattice may be imprecise.
        Assert.All(trials, trial => Assert.True(
            (trial.Query.Metric == Metric.SlowdownQuantile ? trial.Answer.HasValue : trial.Answer.Status == Status.Ok)
            && !(trial.Shortfall > 2) && !(Math.Abs(trial.MeanError ?? 0) > 1e-3),
            $"{trial}"));

        // A value from the finest pass has no finer one to check it, and a busy machine passes over the chain.
        Assert.InRange(trials.Count(trial => trial.Shortfall is not null), 3, 12);
        Assert.InRange(trials.Count(trial => trial.MeanError is not null), 9, 12);
    }

    [Theory]
    [MemberData(nameof(Batches))]
    [Trait("Speed", "Slow")]
    public void Every_batch_law_agrees_with_the_chain(string law)
    {
        DpsModel model = new([Loaded(0.2, Exp(1), 1, BatchLaws[law]), Loaded(0.1, Exp(0.5), 4)]);
        Query[] queries =
            [new(Metric.SojournTail, 0, 25), new(Metric.JobsPmf, 1, 0), new(Metric.JobsPmf, 0, 4), new(Metric.JobsTail, 1, 2)];

        Assert.All(queries.Zip(Chain.Values(model, queries)), pair => Holds(pair.Second, model, pair.First, 1e-6));
    }

    /// <summary>The generating function is then asked so near 0 that all of its derivative is tiny.</summary>
    [Fact]
    public void One_job_of_a_lone_class_has_six_digits() =>
        Holds(0.6 * 0.4, new([Loaded(0.6, Exp(1))]), new(Metric.JobsPmf, 0, 1), 1e-6);

    [Fact]
    public void A_class_with_no_arrivals_meets_its_own_batch()
    {
        static DpsModel Model(double rate) => new([Loaded(0.5, Exp(1)), new(rate, Exp(2), 3, new FixedBatch(2))]);
        var query = new Query(Metric.SojournQuantile, 1, 0.9);

        Holds(Chain.Values(Model(1e-11), query)[0], Model(0), query, 1e-6);
        Assert.Equal(1, Model(0).Exact(Metric.JobsPmf, 1));
    }

    /// <summary>Under equal weights the count is geometric whatever the law, which a fit does not know.</summary>
    [Fact]
    public void Fitted_laws_keep_the_product_form()
    {
        SizeLaw[] laws =
        [
            Lognormal.FromMeanAndScv(3, 9), Weibull.FromMean(0.5, 3), Weibull.FromMean(4, 3), Gamma.FromMeanAndScv(3, 2.5),
            Lomax.FromMean(1.4, 3), Deterministic.FromMean(3), Uniform.FromBounds(1, 5), Empirical.FromValues([0, 1, 1, 10]),
            Erlang.FromMean(300, 3),
        ];

        Assert.All(laws, law => Holds(
            Math.Pow(0.6 / 0.7, 6), new([Loaded(0.6, law), Loaded(0.3, Exp(1))]), new(Metric.JobsTail, 0, 5), 1e-3));
    }

    /// <summary>A dense phase-type law is fitted like any other, and here the chain knows the answer.</summary>
    [Fact]
    public void A_law_whose_phases_recur_agrees_with_the_chain()
    {
        DpsModel model = new([Loaded(0.3, RandomModels.Dense(new Random(1), 2, 1)), Loaded(0.2, Exp(3), 5)]);
        var query = new Query(Metric.SojournQuantile, 0, 0.99);

        Holds(Chain.Values(model, query)[0], model, query, 1e-6);
    }

    /// <summary>Ott (1984) gives the transform of the M/D/1 queue's sojourn time; a job alone throughout has its least.</summary>
    [Fact]
    public void Equal_sizes_have_their_atom_and_the_published_transform()
    {
        const double Load = 0.5, S = 0.3;
        DpsModel model = new([Loaded(Load, Deterministic.FromMean(1))]);
        double alone = (1 - Load) * Math.Exp(-Load), decay = Math.Exp(-(Load + S));
        double transform = (1 - Load) * Math.Pow(Load + S, 2) * decay / (S * S + Load * (S + (1 - Load) * (Load + S)) * decay);
        var flow = new BranchingFlow(
            new(model, law => ExponentialFit.Of(law, model).Within(1e-6, 26, null, CancellationToken.None)!),
            tolerance: 1e-8,
            new(1e9, CancellationToken.None));
        var state = flow.Stay([S], double.NegativeInfinity, slack: 1)(1)!;

        Near(transform, Math.Exp(flow.Exponent(state, 0).Real) * flow.Found(state)[0].Real, 1e-4);
        Assert.Equal(1, model.Exact(Metric.SojournTail, 0, 0.999));
        Near(1 - alone, model.Exact(Metric.SojournTail, 0, 1), 1e-14);
        Assert.Equal(1, model.Exact(Metric.SojournQuantile, 0, alone));

        // From that transform, by a series of 2,000 terms or more.
        Holds(1.0329533, model, new(Metric.SojournQuantile, 0, 0.3133), 1e-3);
        Holds(1.6032348, model, new(Metric.SojournQuantile, 0, 0.5), 1e-3);
        Holds(3.6630548, model, new(Metric.SojournQuantile, 0, 0.9), 1e-3);
        Holds(0.35556, model, new(Metric.SojournTail, 0, 2), 1e-3);
    }

    /// <summary>A tiny job sees a frozen queue, so its slowdown is 1 + N for a geometric N.</summary>
    [Theory]
    [InlineData(0.85, 0.9, 15)]
    [InlineData(0.5, 0.99, 7)]
    [InlineData(0.5, 0.6, 2)]
    public void A_quantile_on_an_atom_is_that_atom(double load, double probability, int slowdown)
    {
        DpsModel model = new([Loaded(load, Exp(1)), new(0, Deterministic.FromMean(1e-4)), new(0, Exp(1e-4))]);

        Near(slowdown * 1e-4, model.Exact(Metric.SojournQuantile, 1, probability), 1e-9);
        Near(slowdown, model.Exact(Metric.SlowdownQuantile, 2, probability), 1e-9);
        Near(Math.Pow(load, slowdown), model.Exact(Metric.SojournTail, 1, slowdown * 1e-4), 1e-3);
    }

    /// <summary>Far out the lattice is too fine for the series, which then sees a smooth law.</summary>
    [Fact]
    public void A_lattice_beyond_the_series_is_in_the_error()
    {
        DpsModel model = new([Loaded(0.98, Exp(1)), new(0, Deterministic.FromMean(1e-7))]);

        Holds(1e-7 * Math.Ceiling(Math.Log(0.01) / Math.Log(0.98)), model, new(Metric.SojournQuantile, 1, 0.99), 0.01);
    }

    [Fact]
    public void Slowdowns_and_rough_laws_agree_with_simulation()
    {
        var table = Tabulated.FromCumulative([0.1, 1, 1, 8], [0, 0.5, 0.7, 1], isStep: false);
        SimulationAgrees(W1(0.6), new Query(Metric.SlowdownQuantile, 0, 0.5));
        SimulationAgrees(
            new DpsModel([Loaded(0.4, table), Loaded(0.3, Empirical.FromValues([0, 0.5, 2]), 2.5)]),
            new(Metric.SojournQuantile, 0, 0.99), new(Metric.SojournTail, 1, 6), new(Metric.JobsPmf, 1, 1));
    }

    [Fact]
    public void A_far_tail_goes_to_the_chain_or_is_refused()
    {
        var query = new Query(Metric.JobsTail, 1, 60);
        DpsModel many = new([.. Enumerable.Range(1, 12).Select(k => Loaded(0.075, Exp(k), k))]);

        Near(Chain.Values(W1(0.7), query)[0], W1(0.7).Exact(Metric.JobsTail, 1, 60), 1e-8);
        IsRefused(many.Reply("exact", query with { At = 300 }), "too small");
        IsRefused(
            new DpsModel([Loaded(0.5, Weibull.FromMean(2, 1))]).Reply("exact", new(Metric.SojournTail, 0, 500)), "too small");
    }

    [Theory]
    [InlineData(9e-7, "Ok", null)]
    [InlineData(2e-5, "Ok", "good to 4 digits")]
    [InlineData(9e-4, "Ok", "good to 3 digits")]
    [InlineData(2e-3, "Imprecise", "good to 2 digits")]
    public void A_row_says_how_many_digits_it_has(double error, string status, string? note)
    {
        var answer = InversionSolver.ToAnswer(new(5, 5 * error));

        Assert.Equal((status, note), (answer.Status.ToString(), answer.Note?.Split(':')[0]));
    }

    [Fact]
    public void An_answer_does_not_depend_on_what_was_asked_before()
    {
        DpsModel Model() => new([Loaded(0.4, Weibull.FromMean(2, 1)), Loaded(0.3, Exp(1), 2)]);
        var (model, query) = (Model(), new Query(Metric.JobsTail, 0, 3));
        model.Exact(Metric.SojournQuantile, 0, 0.99);

        Assert.Equal(Model().Reply("exact", query), model.Reply("exact", query));
    }

    /// <summary>The rule's error is of the order of 1 − ρ.</summary>
    [Theory]
    [InlineData("SojournQuantile", 0.99)]
    [InlineData("SojournTail", 3000)]
    [InlineData("SlowdownQuantile", 0.9)]
    public void Heavy_traffic_is_the_limit(string metric, double at)
    {
        var asked = Enum.Parse<Metric>(metric);

        Near(W1(0.999).Exact(asked, 0, at), W1(0.999).Value("heavy_traffic", asked, 0, at), 0.005);
    }

    /// <summary>For exponential sizes the product's tail is 2√x K₁(2√x), and K₁(2) is 0.139865881816522.</summary>
    [Fact]
    public void Heavy_traffic_has_the_Bessel_tail() =>
        Near(2 * 0.139865881816522, new DpsModel([Loaded(0.9, Exp(1))]).Value("heavy_traffic", Metric.SojournTail, 0, 10), 1e-9);

    private static void Holds(double truth, DpsModel model, Query query, double relative)
    {
        var (value, error) = InversionSolver.Solve(model, query, CancellationToken.None)!.Value;

        Assert.InRange(error, 0, relative * truth);
        Assert.Equal(truth, value, error + 1e-8 * truth);
    }
}
