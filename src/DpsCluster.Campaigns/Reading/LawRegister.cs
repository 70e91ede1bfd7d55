using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

internal delegate T LawFactory<out T>(LawArguments arguments);

/// <summary>One way to write a law.</summary>
/// <param name="Keys">Its parameters, in the order in which <paramref name="Create"/> numbers them.</param>
/// <param name="Create">Null for the laws that <see cref="TabulatedReader"/> reads.</param>
internal sealed record LawForm<T>(string Law, string[] Keys, LawFactory<T>? Create)
{
    public string[] Optional { get; init; } = [];

    public string[] AllKeys => [.. Keys, .. Optional];

    public string Usage =>
        string.Join(" and ", Keys) + (Optional.Length > 0 ? $", with any of {string.Join(", ", Optional)}" : "");
}

/// <summary>Every law that a campaign can name. A new law is a line here, and an entry in the JSON Schema.</summary>
internal static class LawRegister
{
    public static readonly LawForm<SizeLaw>[] Sizes =
    [
        new("exponential", ["mean"], a => Exponential.FromMean(a[0])),
        new("exponential", ["rate"], a => Exponential.FromRate(a[0])),
        new("deterministic", ["mean"], a => Deterministic.FromMean(a[0])),
        new("erlang", ["phases", "mean"], a => Erlang.FromMean(a.Count(0, Limits.Phases), a[1])),
        new("hyperexponential", ["probabilities", "means"], a => Hyperexponential.FromMeans(a.List(0), a.List(1))),
        new("hyperexponential", ["mean", "scv"], a => Hyperexponential.FromMeanAndScv(a[0], a[1])),
        new("phase_type", ["initial", "generator"], a => GeneralPhaseType.FromGenerator(a.List(0), a.Rows(1))),
        new("gamma", ["mean", "scv"], a => Gamma.FromMeanAndScv(a[0], a[1])),
        new("lognormal", ["mean", "scv"], a => Lognormal.FromMeanAndScv(a[0], a[1])),
        new("lognormal", ["mean", "sd"], a => Lognormal.FromMeanAndSd(a[0], a[1])),
        new("lognormal", ["mu", "sigma"], a => Lognormal.FromMuAndSigma(a[0], a[1])),
        new("lognormal", ["median", "p99"], a => Lognormal.FromMedianAndP99(a[0], a[1])),
        new("uniform", ["min", "max"], a => Uniform.FromBounds(a[0], a[1])),
        new("weibull", ["shape", "mean"], a => Weibull.FromMean(a[0], a[1])),
        new("weibull", ["shape", "scale"], a => Weibull.FromScale(a[0], a[1])),
        new("lomax", ["shape", "mean"], a => Lomax.FromMean(a[0], a[1])),
        new("lomax", ["shape", "scale"], a => Lomax.FromScale(a[0], a[1])),
        new("pareto", ["shape", "mean"], a => Pareto.FromMean(a[0], a[1])),
        new("pareto", ["shape", "min"], a => Pareto.FromMin(a[0], a[1])),
        new("pareto", ["shape", "min", "max"], a => BoundedPareto.FromBounds(a[0], a[1], a[2])),
        new("empirical", ["values"], null) { Optional = ["probabilities", "scale"] },
        new("empirical", ["file", "column"], null) { Optional = ["probabilities", "scale", .. TableOptions.Keys] },
        new("cdf", ["values", "cumulative"], null) { Optional = ["interpolation", "max", "scale"] },
        new("cdf", ["file"], null) { Optional = ["column", "cumulative", "interpolation", "max", "scale", .. TableOptions.Keys] },
    ];

    /// <summary>The laws of the gaps between arrivals. They are rescaled, so each without sd may leave out its mean.</summary>
    public static readonly LawForm<SizeLaw>[] Gaps =
    [
        .. Sizes,
        .. Sizes.Where(form => form.Keys.Contains("mean") && !form.Keys.Contains("sd")).Select(form => new LawForm<SizeLaw>(
            form.Law, [.. form.Keys.Where(key => key != "mean")], a => form.Create!(a.WithMeanOf1(form.Keys)))),
    ];

    public static readonly LawForm<BatchLaw>[] Batches =
    [
        new("fixed", ["size"], a => new FixedBatch(a.Count(0, Limits.BatchSize))),
        new("geometric", ["mean"], a => new GeometricBatch(a[0])),
        new("poisson", ["mean"], a => new PoissonBatch(a[0])),
        new("uniform", ["min", "max"], a => new UniformBatch(a.Count(0, Limits.BatchSize), a.Count(1, Limits.BatchSize))),
        new("table", ["sizes", "probabilities"], a => new TableBatch(a.Counts(0, Limits.BatchSize), a.List(1))),
    ];
}
