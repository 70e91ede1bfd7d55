namespace DpsCluster.Queueing.Exact;

internal sealed class MomentSolver : IExactSolver
{
    public void Solve(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
    }
}
