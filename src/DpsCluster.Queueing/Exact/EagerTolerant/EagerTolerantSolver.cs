namespace DpsCluster.Queueing.Exact;

internal sealed class EagerTolerantSolver : IExactSolver
{
    public void Solve(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
    }
}
