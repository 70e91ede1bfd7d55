using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Means, sojourn times given the size, and second moments of a queue with no limit: for phase-type sizes with any
/// batches, and for any sizes under plain processor sharing (equal weights and single arrivals).
/// </summary>
internal sealed class MomentSolver : IExactSolver<DpsModel>
{
    /// <summary>Nearer to 1 than this, the load's own rounding error is a millionth of 1 − ρ.</summary>
    private const double LeastIdle = 1e-10;

    [SkipLocalsInit]
    public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model.Limit is not null)
        {
            return;
        }

        using var sojourns = new Scratch(stackalloc double[SojournMetrics.StackClasses], model.Classes.Length);
        if (!TryQuickMeans(model, queries, sojourns.Values, cancel)
            || SojournMetrics.FillMeans(model, sojourns.Values, queries, answers))
        {
            SolveRest(model, queries, answers, cancel);
        }

        if (1 - model.Load < LeastIdle)
        {
            MarkImprecise(queries, answers);
        }
    }

    private static bool IsPlainSharing(DpsModel model) => model.HasEqualWeights && model.HasSingleArrivals;

    private static bool Covers(Metric metric) =>
        metric.IsMean() || metric.IsGivenSize()
        || metric is Metric.JobsSecondMoment or Metric.MeanSlowdown;

    private static bool TryQuickMeans(
        DpsModel model, ReadOnlySpan<Query> queries, Span<double> sojourns, CancellationToken cancel)
    {
        if (IsPlainSharing(model))
        {
            for (int k = 0; k < sojourns.Length; k++)
            {
                sojourns[k] = model.Classes[k].Size.Mean / (1 - model.Load);
            }

            return true;
        }

        foreach (ref readonly var query in queries)
        {
            if (query.Metric.IsMean())
            {
                int phases = ExponentialMixture.CountPhases(model);
                if (phases > 0)
                {
                    ExponentialMixture.Exact(model, phases, sojourns, cancel);
                }

                return phases > 0;
            }
        }

        return false;
    }

    private static void SolveRest(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Func<Query, Answer>? solve = null;
        for (int i = 0; i < queries.Length; i++)
        {
            if (queries[i].Metric == Metric.Blocking)
            {
                answers[i] = Answer.Ok(0);
            }
            else if (answers[i].Status == Status.Unsupported && Covers(queries[i].Metric))
            {
                solve ??= IsPlainSharing(model) ? PlainSharing(model) : PhaseType(model, cancel);
                answers[i] = solve(queries[i]);
            }
        }
    }

    /// <summary>S(b) = b / (1 − ρ), and each class's count is geometric (van Kessel et al. 2005, section II.A).</summary>
    private static Func<Query, Answer> PlainSharing(DpsModel model) => query =>
    {
        double idle = 1 - model.Load;
        if (query.Metric == Metric.MeanSlowdown)
        {
            return Answer.Ok(1 / idle);
        }

        if (query.Metric != Metric.JobsSecondMoment)
        {
            return SojournMetrics.Of(model, query, (k, size) => Answer.Ok((size ?? model.Classes[k].Size.Mean) / idle));
        }

        double mean = model.Classes[query.Class].Load / idle;
        return Answer.Ok(mean * (1 + 2 * mean));
    };

    private static Func<Query, Answer> PhaseType(DpsModel model, CancellationToken cancel)
    {
        if (PhaseSpace.Of(model, cancel, out string refusal) is not { } space)
        {
            return _ => Answer.Unsupported(refusal);
        }

        var moments = new PhaseTypeMoments(space, cancel);
        return query => query.Metric switch
        {
            Metric.JobsSecondMoment => moments.SecondMoment(query.Class),
            Metric.MeanSlowdown => SojournMetrics.Slowdown(model, query.Class, moments.Sojourn, cancel),
            _ => SojournMetrics.Of(model, query, moments.Sojourn),
        };
    }

    private static void MarkImprecise(ReadOnlySpan<Query> queries, Span<Answer> answers)
    {
        for (int i = 0; i < queries.Length; i++)
        {
            if (answers[i].Status == Status.Ok && Covers(queries[i].Metric))
            {
                answers[i] =
                    Answer.Imprecise(answers[i].Value, "the load is so near 1 that its rounding leaves fewer than six digits");
            }
        }
    }
}
