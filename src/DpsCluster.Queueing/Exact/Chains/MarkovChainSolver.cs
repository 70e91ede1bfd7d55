namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The Markov chain over phase counts: every metric of a queue with a limit, and the distributions of one without. Each
/// query climbs the <see cref="TruncationLadder"/> until its own error bound is met.
/// </summary>
internal sealed class MarkovChainSolver : IExactSolver<DpsModel>
{
    /// <summary>A rung that misses more than this says nothing worth reporting.</summary>
    private const double MostMissing = 1e-3;

    /// <summary>Beyond so many states, an answer within the tolerance is not refined to the aim.</summary>
    public const int Costly = 200_000;

    public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Answer[] before = [.. answers];
        List<int> open = [.. Enumerable.Range(0, before.Length).Where(i => before[i].Status == Status.Unsupported)];
        Solve(model, open, [.. queries], answers, _ => 0, cancel);
    }

    /// <summary>Answers some of the queries.</summary>
    /// <param name="digits">For each, the least −log10 of the missing probability that is of use.</param>
    public static void Solve(
        DpsModel model, List<int> open, Query[] queries, Span<Answer> answers, Func<int, double> digits, CancellationToken cancel)
    {
        GiveUp(open.FindAll(i => queries[i].Metric == Metric.SlowdownQuantile), answers, SolvedQueue.NoSlowdownQuantile.Note!);
        open = open.FindAll(
            i => IsDistribution(queries[i].Metric) || (model.Limit is not null && queries[i].Metric != Metric.SlowdownQuantile));
        if (!model.HasPhaseTypeSizes)
        {
            GiveUp(open, answers, "the Markov chain that gives this needs phase-type sizes; use simulation");
            return;
        }

        TruncationLadder? ladder = null;
        Climb(() => ladder = new(model, cancel), open, queries, answers, i => ladder!.MayMissOnly(digits(i)));
    }

    /// <summary>Takes each open query up a ladder, until its answer is final or the caps are reached.</summary>
    /// <param name="hasHope">Whether a higher rung may still answer a query.</param>
    public static void Climb(
        Func<ILadder> build, List<int> open, ReadOnlySpan<Query> queries, Span<Answer> answers, Predicate<int>? hasHope = null)
    {
        try
        {
            for (ILadder? ladder = null; open.Count > 0;)
            {
                if ((ladder ??= build()).Climb() is { Missing: <= MostMissing } rung)
                {
                    open = Try(ladder, rung, open, queries, answers);
                }

                var hopeless = open.FindAll(i => hasHope?.Invoke(i) == false);
                GiveUp(hopeless, answers, ChainCaps.Exceeded("states", ChainCaps.States).Message);
                open = [.. open.Except(hopeless)];
            }
        }
        catch (ChainTooLargeException tooLarge)
        {
            GiveUp(open, answers, tooLarge.Message);
        }
    }

    private static bool IsDistribution(Metric metric) =>
        metric is Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf or Metric.SojournTail or Metric.SojournQuantile;

    /// <summary>Answers queries on one rung, and gives those that a higher rung may improve.</summary>
    private static List<int> Try(
        ILadder ladder, SolvedChain rung, List<int> open, ReadOnlySpan<Query> queries, Span<Answer> answers)
    {
        // Class by class, because a rung keeps the chains of few classes' jobs at a time.
        Query[] asked = [.. queries];
        List<int> still = [];
        foreach (int i in open.OrderBy(i => asked[i].Class))
        {
            try
            {
                (var before, answers[i]) = (answers[i], rung.Ask(asked[i]));
                if (!IsFinal(rung, asked[i], before, answers[i]) && ladder.MayReach(JobsIn(asked[i], rung.Limit)))
                {
                    still.Add(i);
                }
            }
            catch (ChainTooLargeException tooLarge)
            {
                GiveUp([i], answers, tooLarge.Message);
            }
        }

        return still;
    }

    /// <summary>
    /// A mean slowdown is too expensive to refine past the tolerance, and on a large rung it is limited by the cap on steps.
    /// A quantile close to 0 is limited by rounding: its error stays as it was while the rungs get finer.
    /// </summary>
    private static bool IsFinal(SolvedChain rung, Query query, Answer before, Answer answer) => rung.IsWhole
        || answer.Status == Status.Unsupported
        || (answer.Status == Status.Ok && (answer.Note is null || rung.Space.Count > Costly))
        || (query.Metric == Metric.MeanSlowdown
            && (answer.Status == Status.Ok || rung is { Missing: < 1e-9, Space.Count: > 20_000 }))
        || (query.Metric == Metric.SojournQuantile && rung.Missing < 1e-20 && answer.Note == before.Note);

    /// <summary>The number of jobs in the states that a query is about.</summary>
    private static double JobsIn(Query query, int limit) => query.Metric switch
    {
        Metric.Blocking => limit,
        Metric.JobsPmf or Metric.JobsTail => query.At,
        Metric.JointPmf => query.Counts.Sum(count => (double)count),
        _ => 0,
    };

    /// <summary>An answer from a lower rung stands, with its error bound.</summary>
    private static void GiveUp(List<int> open, Span<Answer> answers, string reason)
    {
        foreach (int i in open)
        {
            answers[i] = answers[i].HasValue ? answers[i] : Answer.Unsupported(reason);
        }
    }
}
