namespace DpsCluster.Queueing.Approximations;

internal sealed class Interpolation(string name, int order) : Formula(name, MethodKind.Approximation, revision: 1)
{
    public int Order { get; } = order;

    public override void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        answers.Fill(Answer.Unsupported("not implemented"));
}
