namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The Markov chain over phase counts: every metric of a queue with a limit, and the distributions of one without. Each
/// query climbs the <see cref="TruncationLadder"/> until its own error bound is met.
/// </summary>
internal static class MarkovChainSolver
{
    /// <summary>Answers some of the queries.</summary>
    /// <param name="digits">For each, the least −log10 of the missing probability that is of use.</param>
    public static void Solve(
        DpsModel model, List<int> open, Query[] queries, Span<Answer> answers, Func<int, double> digits, CancellationToken cancel)
    {
        LadderSolver.GiveUp(
            open.FindAll(i => queries[i].Metric == Metric.SlowdownQuantile), answers, SolvedQueue.NoSlowdownQuantile.Note!);
        open = open.FindAll(
            i => IsDistribution(queries[i].Metric) || (model.Limit is not null && queries[i].Metric != Metric.SlowdownQuantile));
        if (!model.HasPhaseTypeSizes)
        {
            LadderSolver.GiveUp(open, answers, "the Markov chain that gives this needs phase-type sizes; use simulation");
            return;
        }

        TruncationLadder? ladder = null;
        LadderSolver.Climb(() => ladder = new(model, cancel), open, queries, answers, i => ladder!.MayMissOnly(digits(i)));
    }

    private static bool IsDistribution(Metric metric) =>
        metric is Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf or Metric.SojournTail or Metric.SojournQuantile;
}
