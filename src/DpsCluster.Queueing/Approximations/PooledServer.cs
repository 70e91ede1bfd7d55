namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// One server as fast as all the cores together. It is solved at speed 1, on a clock that runs that much slower.
/// </summary>
internal sealed class PooledServer() : SimplerModel("pooled", revision: 1)
{
    protected override string Difference => "on one pooled server";

    protected override Answer[] Approximate(ServerModel model, Query[] queries, CancellationToken cancel) =>
        AskSlowed(model.Pooled(), model.Server.Cores, queries, cancel);

    protected override Answer[] Approximate(LogModel model, Query[] queries, CancellationToken cancel) =>
        AskSlowed(model.Pooled(), model.Server.Cores, queries, cancel);

    private Answer[] AskSlowed(QueueModel pooled, int cores, Query[] queries, CancellationToken cancel)
    {
        Query[] slowed =
            [.. queries.Select(query => query.Metric == Metric.SojournTail ? query with { At = query.At * cores } : query)];
        return [.. Ask(pooled, slowed, cancel).Zip(queries, (answer, query) => answer with
        {
            Value = query.Metric switch
            {
                Metric.Throughput or Metric.FlowThroughput => answer.Value * cores,
                Metric.MeanSojourn or Metric.SojournQuantile or Metric.MeanSlowdown or Metric.SlowdownQuantile
                    or Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile => answer.Value / cores,
                _ => answer.Value,
            },
        })];
    }
}
