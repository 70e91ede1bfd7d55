namespace DpsCluster.Queueing.Exact;

/// <summary>Puts each query about a <see cref="DpsModel"/> to the first solver that covers it, cheapest first.</summary>
internal static class DpsSolver
{
    private static readonly IExactSolver<DpsModel>[] Solvers =
        [new MomentSolver(), new ProductFormSolver(), new RenewalSolver(), new DistributionSolver()];

    public static void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        for (int i = 0; i < queries.Length; i++)
        {
            if (KnownValues.Of(model, queries[i]) is { } known)
            {
                answers[i] = known;
            }
        }

        foreach (var solver in Solvers)
        {
            solver.Solve(model, queries, answers, cancel);
            if (!AnyOpen(answers))
            {
                return;
            }
        }
    }

    private static bool AnyOpen(ReadOnlySpan<Answer> answers)
    {
        foreach (var answer in answers)
        {
            if (answer.Status == Status.Unsupported)
            {
                return true;
            }
        }

        return false;
    }
}
