using DpsCluster.Queueing.Simulation;
using MathNet.Numerics.Distributions;

namespace DpsCluster.Queueing.Tests.Laws;

/// <summary>Tabulated laws, in every method, against the same laws written in other ways.</summary>
public class TabulatedTests
{
    /// <summary>It has atoms at both ends and a gap, and is the mixture of <see cref="Parts"/>.</summary>
    private static readonly Tabulated Mixed = Tabulated.FromCumulative([0.5, 1, 2, 6, 6], [20, 50, 50, 90, 100], isStep: false);

    private static readonly (double Share, SizeLaw Law)[] Parts =
    [
        (0.2, Deterministic.FromMean(0.5)), (0.3, Uniform.FromBounds(0.5, 1)), (0.4, Uniform.FromBounds(2, 6)),
        (0.1, Deterministic.FromMean(6)),
    ];

    private static readonly JobClass Other = Loaded(0.3, Exponential.FromMean(1), weight: 5);

    public static TheoryData<string, string> Formulas => new()
    {
        { "Dps", "exact" }, { "Dps", "light_traffic_1" }, { "Dps", "interpolation" }, { "Fcfs", "exact" }, { "Srpt", "exact" },
        { "Las", "exact" },
    };

    [Theory]
    [MemberData(nameof(Formulas))]
    public void A_histogram_answers_as_the_trace_that_it_counts(string rule, string method)
    {
        var trace = Empirical.FromValues([0, 1, 1, 1, 4, 4, 30]).Scaled(0.5);
        AssertAlike(trace, Tabulated.FromWeights([30, 1, 4, 0, 1], [1, 2, 2, 1, 1]).Scaled(0.5), rule, method);
        AssertAlike(trace, Tabulated.FromCumulative([0, 1, 4, 30], [1, 4, 6, 7], isStep: true).Scaled(0.5), rule, method);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_long_histogram_answers_as_the_trace_that_it_counts()
    {
        double[] sizes = [.. Enumerable.Range(1, 20_000).Select(i => Math.Exp(i / 5e3))];
        var trace = Empirical.FromValues(sizes.SelectMany((size, i) => Enumerable.Repeat(size, 1 + i * i % 7)));
        AssertAlike(trace, Tabulated.FromWeights(sizes, sizes.Select((_, i) => 1.0 + i * i % 7)), "Dps", "exact");
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    [Trait("Speed", "Slow")]
    public void Points_on_a_line_answer_as_the_uniform_law(string rule, string method)
    {
        foreach (int pieces in (int[])[1, 7, 3_000])
        {
            double[] levels = [.. Enumerable.Range(0, pieces + 1).Select(i => Math.Pow((double)i / pieces, 3))];
            var line = Tabulated.FromCumulative(levels.Select(level => 1 + 9 * level), levels, isStep: false);
            AssertAlike(Uniform.FromBounds(0.1, 1), line.Scaled(0.1), rule, method);
        }
    }

    [Theory]
    [MemberData(nameof(Formulas))]
    public void A_mixed_law_answers_as_its_parts_do_as_classes(string rule, string method)
    {
        double rate = 0.5 / Mixed.Mean;
        var whole = Model(rule, new(rate, Mixed), Other);
        var split = Model(rule, [.. Parts.Select(part => new JobClass(rate * part.Share, part.Law)), Other]);
        foreach (var metric in method == "exact" ? [Metric.MeanSojourn, Metric.MeanSlowdown] : new[] { Metric.MeanSojourn })
        {
            double mean = Parts.Select((part, k) => part.Share * split.Value(method, new(metric, k))).Sum();
            Near(mean, whole.Value(method, new(metric, 0)), 1e-6);
        }

        Near(split.Value(method, new(Metric.MeanSojourn, 4)), whole.Value(method, new(Metric.MeanSojourn, 1)), 1e-6);
    }

    [Theory]
    [InlineData("Dps")]
    [InlineData("Srpt")]
    [InlineData("Las")]
    public void A_mixed_law_is_simulated_as_it_is_solved(string rule)
    {
        var model = Model(rule, Loaded(0.4, Mixed), Other);
        Query[] queries = [new(Metric.MeanSojourn, 0), new(Metric.MeanSojourn, 1), new(Metric.MeanSlowdown, 0)];
        foreach (var (query, (_, low, high)) in queries.Zip(Simulate(model, 0.02, queries)))
        {
            Assert.InRange(model.Value("exact", query), low, high);
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void A_rare_tail_of_a_mixed_law_is_that_of_its_parts()
    {
        const double Time = 120;
        double rate = 0.4 / Mixed.Mean;
        var split = new DpsModel([.. Parts.Select(part => new JobClass(rate * part.Share, part.Law))]);
        var parts = Simulate(split, 0.1, new(Metric.SojournTail, 2, Time), new(Metric.SojournTail, 3, Time));
        var (answer, low, high) = Simulate(new DpsModel([new(rate, Mixed)]), 0.1, new Query(Metric.SojournTail, 0, Time))[0];

        // Jobs up to size 1 add next to nothing so far out.
        Assert.Equal(Status.Ok, answer.Status);
        Assert.InRange(answer.Value, 1e-15, 1e-6);
        Assert.InRange(low, 0, 0.4 * parts[0].High + 0.1 * parts[1].High);
        Assert.InRange(high, 0.4 * parts[0].Low + 0.1 * parts[1].Low, 1);
    }

    [Fact]
    public void A_sliver_of_density_counts_beside_atoms()
    {
        var law = Tabulated.FromCumulative([1, 1e9, 2e9], [1 - 1e-10, 1 - 1e-10, 1], isStep: false);
        double rate = 0.4 / law.Mean, sliver = law.Tail(1);
        var split = new DpsModel(
            [new(rate * (1 - sliver), Deterministic.FromMean(1)), new(rate * sliver, Uniform.FromBounds(1e9, 2e9)), Other]);
        foreach (string method in (string[])["exact", "light_traffic_1"])
        {
            double expected = split.Value(method, new(Metric.MeanSojourn, 2));
            Near(expected, new DpsModel([new(rate, law), Other]).Value(method, new(Metric.MeanSojourn, 1)), 1e-6);
        }
    }

    [Fact]
    public void Sizes_spread_from_0_have_no_mean_slowdown_in_a_line()
    {
        var model = Model("Fcfs", Loaded(0.5, Tabulated.FromCumulative([0, 1, 5], [0, 9, 10], isStep: false)));
        Assert.Contains("infinite", model.Reply("exact", new(Metric.MeanSlowdown, 0)).Note, StringComparison.Ordinal);
    }

    [Fact]
    public void Quantiles_stay_on_a_step_and_cross_a_gap()
    {
        Assert.Equal(2, Tabulated.FromWeights([1, 2, 3], [0.7, 0.1, 0.2]).Quantile(0.8));
        Assert.Equal(
            [0.5, 0.75, 1, 4, 6], ((double[])[0.2, 0.35, 0.5, 0.7, 0.95]).Select(p => Math.Round(Mixed.Quantile(p), 12)));
        Assert.Equal((false, true, 6), (Mixed.IsDiscrete, Mixed.HasAtoms, Mixed.Largest));
    }

    [Theory]
    [InlineData(new[] { 1.0, 2 }, new[] { 1.0 }, "the length of cumulative is 1, but must be that of values, 2")]
    [InlineData(new[] { 2.0, 1 }, new[] { 1.0, 2 }, "values falls from 2 to 1 at point 2; put the points in ascending order")]
    [InlineData(new[] { 1.0, 2 }, new[] { 0.6, 0.4 }, "cumulative falls from 0.6 to 0.4 at point 2; give running totals")]
    [InlineData(new[] { 1.0, 2 }, new[] { 0.0, 0 }, "the largest of cumulative is 0")]
    [InlineData(new[] { 0.0, 2 }, new[] { 1.0, 1 }, "the mean of values is 0")]
    [InlineData(new[] { 1, double.PositiveInfinity }, new[] { 1.0, 2 }, "values is Infinity")]
    public void Bad_points_are_refused(double[] values, double[] cumulative, string message) => Assert.StartsWith(
        message,
        Assert.Throws<ModelException>(() => Tabulated.FromCumulative(values, cumulative, isStep: false)).Message,
        StringComparison.Ordinal);

    [Fact]
    public void The_lognormal_has_the_parameters_that_it_is_given()
    {
        var (byLog, bySd) = (Lognormal.FromMuAndSigma(-2, 1.5), Lognormal.FromMeanAndSd(3, 6));
        var byQuantiles = Lognormal.FromMedianAndP99(0.008, 0.09);
        Near(1 - LogNormal.CDF(-2, 1.5, 0.7), byLog.Tail(0.7), 1e-12);
        Near(3 * 3 + 6 * 6, bySd.Moment(2), 1e-14);
        Near(0.5, byQuantiles.Tail(0.008), 1e-12);
        Near(0.01, byQuantiles.Tail(0.09), 1e-12);
        Assert.Throws<ModelException>(() => Lognormal.FromMedianAndP99(2, 2));
        Assert.Throws<ModelException>(() => Lognormal.FromMuAndSigma(1000, 200));
    }

    private static void AssertAlike(SizeLaw known, SizeLaw table, string rule, string method)
    {
        var (expected, actual) = (Model(rule, Loaded(0.5, known), Other), Model(rule, Loaded(0.5, table), Other));
        Query[] queries = [new(Metric.MeanSojourn, 0), new(Metric.MeanSojourn, 1), new(Metric.SojournGivenSize, 1, 0.5)];
        foreach (var query in method == "exact" ? [.. queries, new(Metric.MeanSlowdown, 0)] : queries)
        {
            Near(expected.Value(method, query), actual.Value(method, query), 1e-6);
        }
    }

    private static QueueModel Model(string rule, params JobClass[] classes) =>
        ServerModel.Of(new(Enum.Parse<Discipline>(rule)), [.. classes.Select(jobClass => new ClassArrivals(jobClass))]);

    private static (Answer Answer, double Low, double High)[] Simulate(
        QueueModel model, double precision, params Query[] queries) =>
        SimulationMethod.Run(model, queries, new() { Precision = precision, Confidence = 0.9999 }, seed: 1, default);
}
