using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Two lower bounds.
/// For eager_tolerant with the policy ps, Kavitha and Sinha's (11) on the tolerant mean sojourn time and number of jobs: the
/// M/G/1 queue whose service time is a job's own with its interruptions. It needs phase-type eager sizes and tolerant sizes of
/// finite variance, holds with admit_idle too, and closes on the true value at the order of the mean eager size.
/// For sojourn_tail with equal weights, single arrivals and no limit, the sum that opens the proof of Borst, Núñez-Queija and
/// Zwart's theorem 4.1: P(S₁ > x) ≥ Σ_n (1 − ρ) P(B₁ > y) (ρ₂ P(B₂ʳ > y))ⁿ with y = x / (n + 1), where class 2 stands for all the
/// other classes and Bʳ is a residual size. It holds for every size law, but may lie far below the truth.
/// </summary>
internal sealed class LowerBound : CompoundFormula
{
    /// <summary>The sum of so many terms is a bound as well.</summary>
    private const int MostTerms = 1_000_000;

    /// <summary>Answers for the tolerant means, from a bound on the mean sojourn time.</summary>
    public static void FillTolerantMeans(
        EagerTolerantModel model,
        ReadOnlySpan<Query> queries,
        Span<Answer> answers,
        Func<Interruptions, Answer> bound,
        CancellationToken cancel)
    {
        var sojourn = Interruptions.Of(model, out string reason, cancel) is { } interrupted
            ? bound(interrupted)
            : Answer.Unsupported(reason);
        for (int i = 0; i < queries.Length; i++)
        {
            answers[i] = (queries[i].Class, queries[i].Metric) switch
            {
                (EagerTolerantModel.TolerantIndex, Metric.MeanSojourn) => sojourn,
                (EagerTolerantModel.TolerantIndex, Metric.MeanJobs) =>
                    sojourn with { Value = model.Tolerant.Rate * sojourn.Value },
                _ => Answer.Unsupported("this bounds only the tolerant class's mean_sojourn and mean_jobs"),
            };
        }
    }

    public LowerBound()
        : base("lower_bound", MethodKind.LowerBound, revision: 2)
    {
        Declare<DpsModel>(Solve);
        Declare<EagerTolerantModel>(Solve);
    }

    private static void Solve(
        EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        FillTolerantMeans(model, queries, answers, interrupted => Answer.Ok(interrupted.Lower), cancel);

    private static void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        for (int i = 0; i < queries.Length; i++)
        {
            answers[i] = queries[i].Metric != Metric.SojournTail
                ? Answer.Unsupported("for type dps this bounds only sojourn_tail")
                : model is { HasEqualWeights: true, HasSingleArrivals: true, Limit: null }
                    ? Answer.Ok(Tail(model, queries[i].Class, queries[i].At, cancel))
                    : Answer.Unsupported("this needs equal weights, single arrivals and no limit");
        }
    }

    private static double Tail(DpsModel model, int tagged, double time, CancellationToken cancel)
    {
        JobClass[] others = [.. model.Classes.Where((other, k) => k != tagged && other.Rate > 0)];
        double load = others.Sum(other => other.Load), sum = 0;

        // The terms from n on add up to no more than load^n / (1 − load).
        for (int n = 0; n < MostTerms && Math.Pow(load, n) > Math.Max(1e-17 * (1 - load) * sum, 1e-305); n++)
        {
            cancel.ThrowIfCancellationRequested();
            double size = time / (n + 1), outlasts = others.Sum(other => other.Rate * other.Size.Excess(size));
            sum += model.Classes[tagged].Size.RoundedTail(size) * Math.Pow(outlasts, n);
        }

        return (1 - model.Load) * sum;
    }
}
