namespace DpsCluster.Queueing.Approximations;

internal sealed class ShortFrequentLimit() : Formula("short_frequent_limit", MethodKind.Approximation, revision: 1)
{
    public override void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        answers.Fill(Answer.Unsupported("not implemented"));
}
