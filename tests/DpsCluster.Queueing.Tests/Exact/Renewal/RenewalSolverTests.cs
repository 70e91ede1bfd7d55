using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Laws;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

public class RenewalSolverTests
{
    public static TheoryData<string> LawNames => NamedLaws.Names;

    /// <summary>The solver has no such shortcut: the integral must come to b / (1 − ρ) by itself.</summary>
    [Theory]
    [MemberData(nameof(LawNames))]
    public void Equal_weights_make_the_law_irrelevant(string name)
    {
        SizeLaw law = NamedLaws.All[name];
        Answer[] answers = Solve(new([Loaded(0.99, law)]), new(Metric.MeanSojourn, 0), new(Metric.SojournGivenSize, 0, 3));
        Assert.All(answers, answer => Assert.Equal(Status.Ok, answer.Status));
        Near(100 * law.Mean, answers[0].Value, 1e-7);
        Near(300, answers[1].Value, 1e-7);
    }

    /// <summary>When all jobs need the same virtual time, the integral equations become differential ones.</summary>
    [Theory]
    [InlineData(1e-9, 1e-9, 3)]
    [InlineData(0.99, 1, 1000)]
    [InlineData(0.999999, 1e9, 1e6)]
    public void Jobs_of_one_virtual_size_match_their_closed_form(double load, double size, double weight)
    {
        DpsModel model = new(
        [
            Loaded(load / 2, Deterministic.FromMean(size), 1, new FixedBatch(5)),
            Loaded(load / 2, Deterministic.FromMean(size * weight), weight),
        ]);

        // The mean of the two w_k is constant, and their difference d solves d(s) = 5 − weight + (ρ / size) ∫₀^s d.
        double mean = (5 + weight) / 2 / (1 - load);
        Near(mean * size, (model.Exact(Metric.MeanSojourn, 0) + model.Exact(Metric.MeanSojourn, 1)) / 2, 1e-7);

        double difference = (5 - weight) * size * Special.ExpM1(load) / load;
        Near(mean * size + difference / 2, model.Exact(Metric.MeanSojourn, 0), 1e-7);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.99)]
    public void Atoms_and_corners_match_a_grid_in_time(double load)
    {
        var model = RandomModels.AtLoad(
            DpsModel.WithJointBatches(
                [(Empirical.FromValues([0, 1, 1, 4]), 1), (Deterministic.FromMean(6), 3), (Uniform.FromBounds(0.5, 1.5), 0.5)],
                [new(1, [2, 1, 0]), new(2, [1, 0, 3])]),
            load);
        double[] expected = TimeGridSojourns.Solve(model, length: 4, cells: 24);
        for (int k = 0; k < 3; k++)
        {
            Near(expected[2 * k], model.Exact(Metric.MeanSojourn, k), 1e-7);
            Near(expected[2 * k + 1], model.Exact(Metric.SojournGivenSize, k, 4 * model.Classes[k].Weight), 1e-7);
        }
    }

    /// <summary>A Lomax law is exponential with a gamma rate. The trapezoid rule in its logarithm gives the phases.</summary>
    [Theory]
    [InlineData(1.3, 0.99, 1000)]
    [InlineData(2, 0.5, 0.001)]
    public void Infinite_variance_matches_a_mixture_of_exponentials(double shape, double load, double weight)
    {
        double[] rates = [.. Enumerable.Range(-300, 316).Select(n => Math.Exp(0.3 * n))];
        var mixture = Hyperexponential.FromMeans(
            [.. rates.Select(rate => 0.3 * IncompleteGamma.Kernel(shape, rate))], [.. rates.Select(rate => 1 / rate)]);
        DpsModel With(SizeLaw law) =>
            new([Loaded(0.7 * load, law, 1, new GeometricBatch(3)), Loaded(0.3 * load, Exponential.FromMean(1), weight)]);

        for (int k = 0; k < 2; k++)
        {
            Near(With(mixture).Exact(Metric.MeanSojourn, k), With(Lomax.FromScale(shape, 1)).Exact(Metric.MeanSojourn, k), 1e-8);
        }
    }

    [Fact]
    public void Every_metric_matches_the_phase_type_solver()
    {
        foreach (var model in new RandomModels { Classes = (1, 3) }.Take(6, seed: 1))
        {
            Query[] queries =
            [
                .. model.Sojourns(), .. model.Each(Metric.MeanJobs), .. model.Each(Metric.FlowThroughput),
                new(Metric.MeanJobs, All), new(Metric.MeanSojourn, All), new(Metric.SojournGivenSize, All, 2),
                new(Metric.SojournGivenSizeQuantile, 0, 0.99),
            ];
            Assert.All(
                Solve(model, queries).Zip(queries), pair => Near(model.Value("exact", pair.Second), pair.First.Value, 1e-7));
        }
    }

    [Fact]
    public void An_answer_does_not_depend_on_the_other_queries()
    {
        static DpsModel Model() =>
            new([Loaded(0.5, Uniform.FromBounds(1, 3), 1, new FixedBatch(2)), Loaded(0.4, Pareto.FromMin(2.5, 1), 30)]);

        Query[] queries =
            [new(Metric.SojournGivenSize, 1, 1e5), new(Metric.MeanSojourn, 0), new(Metric.SojournGivenSize, 0, 1e-4)];
        Assert.Equal(queries.Select(query => Solve(Model(), query)[0]), Solve(Model(), queries));
    }

    [Fact]
    public void A_class_with_no_arrivals_is_a_lone_tagged_job()
    {
        JobClass busy = Loaded(0.8, Lognormal.FromMeanAndScv(1, 2), 2);
        DpsModel At(double rate) => new([busy, new(rate, Deterministic.FromMean(3), 5)]);
        Assert.Equal(0, At(0).Exact(Metric.MeanJobs, 1));
        Near(5, At(0).Exact(Metric.MeanSojourn, All), 1e-9);
        Near(At(1e-12).Exact(Metric.MeanSojourn, 1), At(0).Exact(Metric.MeanSojourn, 1), 1e-9);
    }

    [Fact]
    public void A_job_of_size_0_leaves_at_once()
    {
        JobClass other = Loaded(0.3, Deterministic.FromMean(1), 3);
        DpsModel with = new([Loaded(0.5, Empirical.FromValues([0, 0, 1, 4])), other]);
        DpsModel without = new([Loaded(0.5, Empirical.FromValues([1, 4])), other]);
        Assert.Equal(0, with.Exact(Metric.SojournGivenSizeQuantile, 0, 0.4));
        Near(without.Exact(Metric.MeanJobs, 0), with.Exact(Metric.MeanJobs, 0), 1e-9);
    }

    /// <summary>The values are the midpoints of equal cells, which differ from the uniform law by 1e-12.</summary>
    [Fact]
    public void A_million_distinct_sizes_match_the_law_they_fill()
    {
        var trace = Empirical.FromValues(Enumerable.Range(0, 1_000_000).Select(n => n + 0.5)).Scaled(3e-6);
        static DpsModel With(SizeLaw law) =>
            new([Loaded(0.6, law, 1, new FixedBatch(3)), Loaded(0.39, Deterministic.FromMean(1), 7)]);
        Query[] queries = With(trace).Sojourns();
        Assert.All(Solve(With(trace), queries).Zip(Solve(With(Uniform.FromBounds(0, 3)), queries)), pair =>
        {
            Assert.Equal(Status.Ok, pair.First.Status);
            Near(pair.Second.Value, pair.First.Value, 2e-7);
        });
    }

    [Fact]
    public void Splitting_a_class_in_hundreds_changes_nothing()
    {
        SizeLaw law = Weibull.FromMean(0.5, 2);
        JobClass other = Loaded(0.3, Exponential.FromMean(1), 4);
        DpsModel whole = new([other, Loaded(0.6, law)]), split = new([other, .. Enumerable.Repeat(Loaded(0.002, law), 300)]);
        Near(whole.Exact(Metric.MeanSojourn, 1), split.Exact(Metric.MeanSojourn, 300), 1e-9);
    }

    [Fact]
    public void What_is_out_of_reach_says_why()
    {
        static Answer Of(double load, SizeLaw law, double weight, double size = 1) =>
            Solve(new([Loaded(load / 2, law), Loaded(load / 2, law, weight)]), new Query(Metric.SojournGivenSize, 0, size))[0];

        Assert.All<(Answer Answer, Status Status, string Reason)>(
            [
                (Of(0.5, Lomax.FromMean(1.01, 1), 2), Status.Imprecise, "a shape this close to 1"),
                (Of(0.5, Lomax.FromMean(1.0001, 1), 2), Status.Unsupported, "a shape this close to 1"),
                (Of(1 - 1e-9, Deterministic.FromMean(1), 2), Status.Imprecise, "a load this close to 1"),
                (Of(0.5, Deterministic.FromMean(1), 1e30), Status.Unsupported, "the weights are more than"),
                (Of(0.5, Exponential.FromMean(1), 2, size: 1e300), Status.Unsupported, "double precision"),
            ],
            given =>
            {
                Assert.Equal(given.Status, given.Answer.Status);
                Assert.Contains(given.Reason, given.Answer.Note);
            });
    }

    [Fact]
    public void It_leaves_other_questions_and_earlier_answers_alone()
    {
        JobClass only = Loaded(0.5, Deterministic.FromMean(1));
        Assert.Equal(default, Solve(new([only], limit: 3), new Query(Metric.MeanJobs, 0))[0]);
        Answer[] answers = [Answer.Ok(7), default];
        Query[] queries = [new(Metric.SojournGivenSize, 0, 1), new(Metric.JobsPmf, 0, 0)];
        new RenewalSolver().Solve(new DpsModel([only]), queries, answers, default);
        Assert.Equal([Answer.Ok(7), default], answers);
    }

    [Fact]
    public void It_can_be_cancelled() => Assert.Throws<OperationCanceledException>(() => new RenewalSolver().Solve(
        new DpsModel([Loaded(0.5, Deterministic.FromMean(1))]), [new(Metric.MeanJobs, 0)], new Answer[1], new(canceled: true)));

    private static Answer[] Solve(DpsModel model, params Query[] queries)
    {
        var answers = new Answer[queries.Length];
        new RenewalSolver().Solve(model, queries, answers, CancellationToken.None);
        return answers;
    }
}
