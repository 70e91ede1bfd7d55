namespace DpsCluster.Queueing.Tests.Laws;

public class LawFactoryTests
{
    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(3, 1.000001)]
    [InlineData(1e9, 1e12)]
    public void Laws_have_the_mean_and_scv_asked(double mean, double scv) => Assert.All<SizeLaw>(
        [Hyperexponential.FromMeanAndScv(mean, scv), Gamma.FromMeanAndScv(mean, scv), Lognormal.FromMeanAndScv(mean, scv)],
        law =>
        {
            Near(mean, law.Excess(0), 1e-14);
            Near(mean * mean * (1 + scv), law.Moment(2), 1e-14);
        });

    [Fact]
    public void A_mean_gives_the_right_scale()
    {
        Near(Math.Exp(-Math.PI / 4), Weibull.FromMean(2, 5).Tail(5), 1e-14);
        Near(1 / 3.375, Lomax.FromMean(3, 5).Tail(5), 1e-14);
        Near(8 / 27.0, Pareto.FromMean(3, 5).Tail(5), 1e-14);
    }

    [Fact]
    public void Small_quantiles_keep_their_digits()
    {
        Near(2e-20, Exponential.FromMean(2).Quantile(1e-20), 1e-14);
        Near(Math.Sqrt(2e-40), Erlang.FromMean(2, 2).Quantile(1e-40), 1e-13);
        Near(1.6e-20, Hyperexponential.FromMeans([0.5, 0.5], [1, 4]).Quantile(1e-20), 1e-14);
        Near(1e-20, Lomax.FromScale(3, 3).Quantile(1e-20), 1e-14);
        Near(1e-10, Weibull.FromScale(2, 1).Quantile(1e-20), 1e-14);
    }

    [Fact]
    public void One_law_has_one_identity_however_it_is_spelled()
    {
        SizeLaw[][] spellings =
        [
            [
                Exponential.FromMean(4), Exponential.FromRate(0.25), Erlang.FromMean(1, 4), Gamma.FromMeanAndScv(4, 1),
                Weibull.FromScale(1, 4), Hyperexponential.FromMeanAndScv(4, 1), GeneralPhaseType.FromGenerator([1], [[-0.25]]),
                Hyperexponential.FromMeans([0.3, 0, 0.7], [4, 9, 4]),
            ],
            [Erlang.FromMean(49, 4), Gamma.FromMeanAndScv(4, 1.0 / 49)],
            [Deterministic.FromMean(4), Uniform.FromBounds(4, 4), Empirical.FromValues([2, 2, 2]).Scaled(2)],
            [Hyperexponential.FromMeans([0.25, 0.75], [1, 2]), Hyperexponential.FromMeans([0.75, 0.25], [2, 1])],
            [Empirical.FromValues([3, 0, 1]), Empirical.FromValues([1, 3, -0.0])],
            [Empirical.FromValues([3, 0, 1]).Scaled(2)],
            [Lomax.FromMean(3, 7), Lomax.FromScale(3, 14)],
            .. NamedLaws.All.Values.Select(law => new[] { law }),
        ];
        Assert.All(spellings, same => Assert.Single(same.Select(Identity).Distinct()));
        Assert.Distinct(spellings.Select(same => Identity(same[0])));
        Assert.All(spellings[0], law => Assert.True(law.IsExponential && law.Phases?.Order == 1));
        Assert.Equal(49, spellings[1][1].Phases?.Order);
        Assert.Null(Gamma.FromMeanAndScv(4, 0.333).Phases);
    }

    [Fact]
    public void Refusals_name_the_parameter_and_its_value()
    {
        (Func<object> Build, string Start)[] cases =
        [
            (() => Exponential.FromRate(0), "rate is 0"),
            (() => Deterministic.FromMean(double.NaN), "mean is NaN"),
            (() => Erlang.FromMean(1001, 1), "phases is 1001"),
            (() => Hyperexponential.FromMeanAndScv(1, 0.5), "scv is 0.5"),
            (() => Hyperexponential.FromMeans([0.5, 0.25], [1, 2]), "the sum of probabilities is 0.75"),
            (() => Hyperexponential.FromMeans([1], [1, 2]), "the number of probabilities is 1"),
            (() => Hyperexponential.FromMeans([1], [-2]), "means is -2"),
            (() => GeneralPhaseType.FromGenerator([1, 0], [[-1, 1]]), "the number of rows of generator is 1"),
            (() => GeneralPhaseType.FromGenerator([1, 0], [[-1, 1], [-1]]), "the length of row 2 of generator is 1"),
            (() => GeneralPhaseType.FromGenerator([1, 0], [[-1, -1], [0, -1]]), "row 1, column 2 of generator is -1"),
            (() => GeneralPhaseType.FromGenerator([1, 0], [[-1, 2], [0, -1]]), "the sum of row 1 of generator is 1"),
            (() => GeneralPhaseType.FromGenerator([1, 0], [[-0.3, 0.1 + 0.2], [1, -1]]), "generator never lets a job finish"),
            (() => Gamma.FromMeanAndScv(1, 0), "scv is 0"),
            (() => Lognormal.FromMeanAndScv(-1, 1), "mean is -1"),
            (() => Uniform.FromBounds(3, 2), "max is 2"),
            (() => Weibull.FromMean(0.001, 1), "shape is 0.001"),
            (() => Lomax.FromScale(1, 1), "shape is 1"),
            (() => Pareto.FromMean(0.5, 1), "shape is 0.5"),
            (() => BoundedPareto.FromBounds(1, 2, 2), "max is 2"),
            (() => Empirical.FromValues([]), "the number of values is 0"),
            (() => Empirical.FromValues([1, -3]), "values is -3"),
            (() => Empirical.FromValues([0, 0]), "the mean of values is 0"),
            (() => Empirical.FromValues([1]).Scaled(0), "scale is 0"),
            (() => new FixedBatch(0), "size is 0"),
            (() => new GeometricBatch(0.5), "mean is 0.5"),
            (() => new PoissonBatch(2e6), "mean is 2000000"),
            (() => new UniformBatch(3, 2), "max is 2"),
            (() => new TableBatch([0], [1]), "sizes is 0"),
            (() => new TableBatch([], []), "the sum of probabilities is 0"),
        ];
        Assert.All(cases, bad => Assert.StartsWith(bad.Start, Assert.Throws<ModelException>(bad.Build).Message));
    }

    [Fact]
    public void A_trace_of_a_million_values_keeps_its_digits_and_its_ranks()
    {
        const int Count = 1_000_000;
        var trace = Empirical.FromValues(Enumerable.Range(0, Count).Select(i => (double)(i * 7919L % Count))).Scaled(0.5);
        Near((Count - 1) / 4.0, trace.Mean, 1e-15);
        Near((Count - 1.0) * (2 * Count - 1) / 24, trace.Moment(2), 1e-15);
        Near(0.25 / Count, trace.Excess((Count - 1) / 2.0 - 0.25), 1e-15);
        Assert.Equal(1.0 / Count, trace.Mass(0));
        Assert.Equal(Count, trace.Breakpoints.Length);
        Assert.Equal([0, 34_999.5, 149_999.5, 499_999.5], new[] { 1e-9, 0.07, 0.3, 1 - 1e-9 }.Select(trace.Quantile));
    }

    private static UInt128 Identity(SizeLaw law)
    {
        var fingerprint = new Fingerprint();
        law.AddTo(fingerprint);
        return fingerprint.Value;
    }
}
