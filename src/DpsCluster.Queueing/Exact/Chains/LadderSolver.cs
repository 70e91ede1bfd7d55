namespace DpsCluster.Queueing.Exact;

/// <summary>Answers queries from the rungs of any <see cref="ILadder"/>, each from the first that is exact enough.</summary>
internal static class LadderSolver
{
    /// <summary>A rung whose missing probability exceeds this gives no answer.</summary>
    private const double MostMissing = 1e-3;

    /// <summary>Beyond so many states, an answer within the tolerance is not refined to the aim.</summary>
    public const int ManyStates = 200_000;

    /// <summary>Takes each open query up a ladder, until its answer is final or the caps are reached.</summary>
    /// <param name="isWithinReach">Whether a higher rung may still answer a query.</param>
    public static void Climb(
        Func<ILadder> build, List<int> open, ReadOnlySpan<Query> queries, Span<Answer> answers,
        Predicate<int>? isWithinReach = null)
    {
        try
        {
            for (ILadder? ladder = null; open.Count > 0;)
            {
                if ((ladder ??= build()).Climb() is { Missing: <= MostMissing } rung)
                {
                    open = Try(ladder, rung, open, queries, answers);
                }

                var outOfReach = open.FindAll(i => isWithinReach?.Invoke(i) == false);
                GiveUp(outOfReach, answers, ChainCaps.Exceeded("states", ChainCaps.States).Message);
                open = [.. open.Except(outOfReach)];
            }
        }
        catch (ChainTooLargeException tooLarge)
        {
            GiveUp(open, answers, tooLarge.Message);
        }
    }

    /// <summary>An answer from a lower rung stands, with its error bound.</summary>
    public static void GiveUp(List<int> open, Span<Answer> answers, string reason)
    {
        foreach (int i in open)
        {
            answers[i] = answers[i].HasValue ? answers[i] : Answer.Unsupported(reason);
        }
    }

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
        || (answer.Status == Status.Ok && (answer.Note is null || rung.Space.Count > ManyStates))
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
}
