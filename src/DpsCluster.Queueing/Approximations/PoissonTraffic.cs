using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The same server and batches with Poisson arrivals at the same rates. A closed class comes at its exact throughput.
/// </summary>
internal sealed class PoissonTraffic() : SimplerModel("poisson", revision: 1)
{
    protected override string Difference => "with Poisson arrivals";

    protected override Answer[] Approximate(ServerModel model, Query[] queries, CancellationToken cancel)
    {
        int[] closed = Array.FindAll(model.Arriving, k => model.Populations[k] is not null);
        var throughputs = new Answer[closed.Length];
        ExactMethod.Instance.Evaluate(model, [.. closed.Select(k => new Query(Metric.Throughput, k))], throughputs, cancel);
        if (Array.FindIndex(throughputs, throughput => throughput.Status != Status.Ok) is >= 0 and var unknown)
        {
            var refusal =
                Answer.Unsupported($"this needs the exact throughput of each closed class: {throughputs[unknown].Note}");
            return Array.ConvertAll(queries, _ => refusal);
        }

        QueueModel Raised(double factor) => model.WithPoissonArrivals(
            [.. model.Classes.Select(
                (given, k) => closed.IndexOf(k) is >= 0 and var i ? factor * throughputs[i].Value : given.Rate)]);
        if (closed.Length == 0)
        {
            return Ask(Raised(1), queries, cancel);
        }

        // Users who keep the server busy bring a load of 1, give or take the error of their throughput, which 1 − ρ magnifies.
        var (critical, close) = (Raised(1 + 1e-6), Raised(1 + 1e-3));
        Query[] stable = Array.FindAll(queries, query => critical.InstabilityOf(query.Class) is null);
        Queue<Answer> found = new(Ask(Raised(1), stable, cancel));
        return Array.ConvertAll(queries, query => critical.InstabilityOf(query.Class) is not null
            ? Answer.Unsupported($"{Difference} there is no steady state, or next to none: the users keep their servers busy")
            : found.Dequeue() is var answer && answer.HasValue && close.InstabilityOf(query.Class) is not null
            ? Answer.Imprecise(
                answer.Value, $"{Difference} the load is so near 1 that it magnifies the error of the users' throughput")
            : answer);
    }

    protected override Answer[] Approximate(LogModel model, Query[] queries, CancellationToken cancel) =>
        model.WithPoissonArrivals() is { } simpler
            ? Ask(simpler, queries, cancel)
            : Array.ConvertAll(queries, _ => Answer.Unsupported("the log spans no time, or all of a class's jobs have size 0"));
}
