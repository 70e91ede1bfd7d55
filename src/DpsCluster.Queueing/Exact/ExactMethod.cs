namespace DpsCluster.Queueing.Exact;

/// <summary>The <c>exact</c> method: each type of model has its solver.</summary>
internal sealed class ExactMethod() : Formula<DpsModel, ServerModel, EagerTolerantModel>("exact", MethodKind.Exact, revision: 2)
{
    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        DpsSolver.Solve(model, queries, answers, cancel);

    protected override void Solve(
        ServerModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        new ServerSolver().Solve(model, queries, answers, cancel);

    protected override void Solve(
        EagerTolerantModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        new EagerTolerantSolver().Solve(model, queries, answers, cancel);
}
