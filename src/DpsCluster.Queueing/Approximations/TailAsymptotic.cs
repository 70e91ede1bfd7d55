using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Borst, Núñez-Queija and Zwart's asymptotes of sojourn_tail as x grows, over admitted jobs. They need two classes, equal
/// weights, single arrivals, and a power tail (lomax, unbounded pareto) in exactly one class, here called 2.
/// Class 2 has P(B₂ > γx), with γ = Σ_(n&lt;K) ρⁿ / Σ_(n&lt;K) (n + 1) ρⁿ for a limit K, and 1 − ρ for none.
/// With a limit, class 1 has theorem 3.1: P(B₁ > x/K) (ρ₂ P(B₂ʳ > x/K))^(K−1) / Σ_(n&lt;K) ρⁿ, where Bʳ is a residual
/// size, for phase-type, gamma or weibull sizes. The ratio to the truth tends to 1, but slowly, the more so for a larger limit.
/// With no limit, class 1 has theorem 4.1 at δ = 0, for exponential or weibull sizes and x above 1. That is only an asymptotic
/// lower bound, which depends on the unit of time: read it for its order, exp(−c (x ln x)^r), not for its value.
/// </summary>
internal sealed class TailAsymptotic() : Formula<DpsModel>("tail_asymptotic", MethodKind.Approximation, revision: 2)
{
    protected override string? Refusal(DpsModel model) =>
        model is { Classes.Length: 2, HasEqualWeights: true, HasSingleArrivals: true }
            && model.Classes.Where(HasPowerTail).ToArray() is [{ Rate: > 0 }]
            ? null
            : "this needs two classes with equal weights and single arrivals, just one of them with a power tail";

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        var heavy = model.Classes.Single(HasPowerTail);
        var limited = model.Limit is { } limit ? Occupancy.Sharing(model.Load, limit) : null;
        for (int i = 0; i < queries.Length; i++)
        {
            double time = queries[i].At;
            answers[i] = queries[i].Metric != Metric.SojournTail ? Answer.Unsupported("this gives only sojourn_tail")
                : model.Classes[queries[i].Class] is var light && light == heavy
                    ? Answer.Ok(heavy.Size.Tail((limited?.SharedSpeed ?? 1 - model.Load) * time))
                : limited is null ? WithoutLimit(light.Size, heavy.Size.TailIndex, model.Load, time)
                : WithLimit(light.Size, heavy, model.Load, limited, time);
        }
    }

    private static bool HasPowerTail(JobClass jobClass) => double.IsFinite(jobClass.Size.TailIndex);

    /// <summary>Theorem 3.1: the job finds every other place taken by a heavy job that outlasts it.</summary>
    private static Answer WithLimit(SizeLaw light, JobClass heavy, double load, Occupancy occupancy, double time)
    {
        if (light is not (PhaseType or Gamma or Weibull))
        {
            return Answer.Unsupported("the light class needs phase-type, gamma or weibull sizes");
        }

        int limit = occupancy.Pmf.Length - 1;
        double size = time / limit, outlasts = heavy.Rate * heavy.Size.Excess(size) / load;
        return Answer.Ok(light.Tail(size) * occupancy.Pmf[limit - 1] / occupancy.Room * Math.Pow(outlasts, limit - 1));
    }

    /// <summary>Theorem 4.1, equation (4), for P(B₁ > x) = exp(−μ x^η) and a heavy tail of index ν.</summary>
    private static Answer WithoutLimit(SizeLaw light, double index, double load, double time)
    {
        if (!light.IsExponential && light is not Weibull)
        {
            return Answer.Unsupported("with no limit, the light class needs exponential or weibull sizes");
        }

        if (time <= 1)
        {
            return Answer.Unsupported("with no limit, the light class's formula needs a time above 1");
        }

        // The tail is 1/e at the scale, where the hazard rate is shape / scale.
        double scale = light.TailQuantile(1 / Math.E), shape = scale * light.Density(scale) * Math.E;
        double rate = Math.Pow(scale, -shape), r = shape / (1 + shape), heaviness = (1 - r) * (index - 1), log = Math.Log(time);
        double c0 = heaviness / (shape * rate);
        double c1 = rate * Math.Pow(c0, r) + heaviness * Math.Pow(c0, r - 1);
        double c2 = Math.Pow(c0, 2 * (r - 1));
        double c3 = rate * shape * (shape - 1) * Math.Pow(c0, 3 * r - 2) + 2 * heaviness * Math.Pow(c0, 3 * (r - 1));
        double value = (1 - load) * c2 * Math.Sqrt(2 * Math.PI / c3) * Math.Pow(time, r / 2) / Math.Pow(log, 1 - r / 2)
            * Math.Exp(-c1 * Math.Pow(time * log, r));
        return value <= 1
            ? Answer.Ok(value, "theorem 4.1 gives only the order of a lower bound, not an asymptote")
            : Answer.Unsupported("this time is too short for theorem 4.1, whose formula exceeds 1 there");
    }
}
