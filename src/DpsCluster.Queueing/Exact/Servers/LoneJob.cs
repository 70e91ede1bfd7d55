namespace DpsCluster.Queueing.Exact;

/// <summary>A job of a class with no arrivals, which meets only jobs that it pre-empts, or endless backlogs under gps.</summary>
internal sealed class LoneJob(ServerModel model) : SolvedQueue(model)
{
    protected override double Admission(int jobClass) => 1;

    protected override Answer OfClass(Query query)
    {
        var (size, weight) = (model.Classes[query.Class].Size, model.Classes[query.Class].Weight);
        double slowdown = Math.Max(1, (weight + model.Stability.BacklogWeight) / (weight * model.Server.Capacity));
        return query.Metric switch
        {
            Metric.MeanSojourn => Answer.Ok(slowdown * size.Mean),
            Metric.SojournGivenSize => Answer.Ok(slowdown * query.At),
            Metric.MeanSlowdown => Answer.Ok(slowdown),
            Metric.SojournTail => ValueWithError.OfTail(size, query.At / slowdown),
            Metric.SojournQuantile => Answer.Ok(slowdown * size.RoundedQuantile(query.At)),
            _ => default,
        };
    }
}
