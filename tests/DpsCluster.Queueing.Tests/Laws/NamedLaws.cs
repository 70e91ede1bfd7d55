namespace DpsCluster.Queueing.Tests.Laws;

/// <summary>Every kind of size law, with parameters that reach each branch of its formulas.</summary>
internal static class NamedLaws
{
    public static readonly Dictionary<string, SizeLaw> All = new()
    {
        ["exponential"] = Exponential.FromRate(0.5),
        ["deterministic"] = Deterministic.FromMean(2),
        ["erlang 4"] = Erlang.FromMean(4, 2),
        ["erlang 1000"] = Erlang.FromMean(1000, 2),
        ["hyperexponential"] = Hyperexponential.FromMeans([0.25, 0.75], [1000, 1]),
        ["balanced"] = Hyperexponential.FromMeanAndScv(2, 10),
        ["cyclic phases"] = GeneralPhaseType.FromGenerator([0.25, 0.75, 0], [[-3, 3, 0], [0, -2, 1.5], [4, 0, -5]]),
        ["stiff phases"] = GeneralPhaseType.FromGenerator([1, 0], [[-1048576, 524288], [1.0 / 2048, -1.0 / 1024]]),
        ["gamma 0.4"] = Gamma.FromMeanAndScv(2, 0.4),
        ["gamma 3"] = Gamma.FromMeanAndScv(2, 3),
        ["gamma 100"] = Gamma.FromMeanAndScv(2, 100),
        ["gamma 1e9"] = Gamma.FromMeanAndScv(2, 1e9),
        ["gamma 1e-7"] = Gamma.FromMeanAndScv(2, 1e-7),
        ["lognormal 4"] = Lognormal.FromMeanAndScv(2, 4),
        ["lognormal 1e-4"] = Lognormal.FromMeanAndScv(2, 1e-4),
        ["uniform"] = Uniform.FromBounds(1, 3),
        ["uniform from 0"] = Uniform.FromBounds(0, 3),
        ["weibull 0.2"] = Weibull.FromScale(0.2, 3),
        ["weibull 50"] = Weibull.FromScale(50, 3),
        ["lomax 1.1"] = Lomax.FromScale(1.1, 3),
        ["lomax 2"] = Lomax.FromScale(2, 3),
        ["lomax 3"] = Lomax.FromMean(3, 1.5),
        ["lomax 500"] = Lomax.FromScale(500, 1000),
        ["lomax 1e12"] = Lomax.FromMean(1e12, 2),
        ["pareto 2"] = Pareto.FromMean(2, 6),
        ["pareto 4.5"] = Pareto.FromMin(4.5, 3),
        ["bounded pareto 1"] = BoundedPareto.FromBounds(1, 1, 30),
        ["bounded pareto 0.5"] = BoundedPareto.FromBounds(0.5, 1, 1e9),
        ["empirical"] = Empirical.FromValues([5, 0, 0.5, 1, 0.5, 2, 60]).Scaled(0.1),
        ["histogram"] = Tabulated.FromWeights([5, 0, 0.5, 1, 0.5, 60, 90], [3, 1, 2, 11, 4, 2, 0]).Scaled(0.1),
        ["cdf from 0"] = Tabulated.FromCumulative([0, 1, 4, 100], [0, 55, 97, 103], isStep: false),
        ["mixed cdf"] =
            Tabulated.FromCumulative([0, 1, 1, 2, 3, 7, 7, 9], [1, 4, 9, 9, 12, 20, 23, 23], isStep: false).Scaled(0.3),
    };

    public static TheoryData<string> Names => [.. All.Keys];
}
