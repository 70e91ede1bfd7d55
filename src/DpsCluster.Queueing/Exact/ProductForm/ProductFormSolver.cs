namespace DpsCluster.Queueing.Exact;

internal sealed class ProductFormSolver : IExactSolver
{
    public void Solve(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
    }
}
