namespace DpsCluster.Queueing.Approximations;

internal sealed class LowerBound() : Formula("lower_bound", MethodKind.LowerBound, revision: 1)
{
    public override void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        answers.Fill(Answer.Unsupported("not implemented"));
}
