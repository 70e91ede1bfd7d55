namespace DpsCluster.Queueing.Exact;

/// <summary>The <c>exact</c> method: each query goes to the first solver that covers it, cheapest first.</summary>
internal sealed class ExactMethod() : Formula<DpsModel, EagerTolerantModel>("exact", MethodKind.Exact, revision: 2)
{
    private static readonly IExactSolver<DpsModel>[] Solvers =
        [new MomentSolver(), new ProductFormSolver(), new RenewalSolver(), new MarkovChainSolver()];

    protected override void Solve(
        EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        new EagerTolerantSolver().Solve(model, queries, answers, cancel);

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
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
