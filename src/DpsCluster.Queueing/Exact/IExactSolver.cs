namespace DpsCluster.Queueing.Exact;

/// <summary>One exact technique, for one type of model.</summary>
internal interface IExactSolver<in TModel>
    where TModel : QueueModel, IModelType
{
    /// <summary>
    /// Answers those queries that it covers and that are still unsupported. Where a query is of its kind but beyond
    /// it, it leaves the reason, which a later solver may replace.
    /// </summary>
    void Solve(TModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel);
}
