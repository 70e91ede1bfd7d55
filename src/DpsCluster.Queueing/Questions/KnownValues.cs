namespace DpsCluster.Queueing;

/// <summary>
/// The answers that follow from a model with no computation, which <c>exact</c> and <c>simulation</c> both give.
/// </summary>
internal static class KnownValues
{
    public static readonly Answer InfiniteSlowdown = Answer.Unsupported(
        "the value is infinite: a job can wait unserved, and the sizes' reciprocal has no mean; ask for slowdown_quantile");

    public static readonly Answer NoArrivals =
        Answer.Unsupported("the class has no arrivals, so there is no job of it to observe");

    /// <summary>Null for a query that has to be worked out.</summary>
    public static Answer? Of(QueueModel model, Query query) => model switch
    {
        ServerModel server => Of(server, query),
        DpsModel { Limit: null } when query.Metric == Metric.Throughput => Answer.Ok(RateOf(model, query)),
        EagerTolerantModel queue => query switch
        {
            { Metric: Metric.Throughput, Class: EagerTolerantModel.TolerantIndex } => Answer.Ok(queue.Tolerant.Rate),
            { Metric: Metric.MeanSlowdown, Class: not EagerTolerantModel.EagerIndex }
                when queue.Tolerant is { Rate: > 0, Size.IndexAtZero: <= 1 } => InfiniteSlowdown,
            _ => null,
        },
        _ => null,
    };

    private static Answer? Of(ServerModel model, Query query)
    {
        if (model.InstabilityOf(query.Class) is { } reason)
        {
            return Answer.Unstable(reason);
        }

        int[] classes = query.IsOverall ? model.Arriving : [query.Class];
        var (least, most) = (classes.Sum(k => model.JobsOf(k).Least), classes.Sum(k => model.JobsOf(k).Most));
        bool refusesNone = model.Server.Limit is null || (least > 0 && least == most);
        return query.Metric switch
        {
            Metric.Blocking when refusesNone => Answer.Ok(0),
            Metric.Throughput when most == 0 || (refusesNone && classes.All(k => IsSurelyServed(model, k))) =>
                Answer.Ok(RateOf(model, query)),
            Metric.MeanJobs when least == most => Answer.Ok(most),
            Metric.JobsSecondMoment when least == most => Answer.Ok(most * most),
            Metric.JobsPmf when query.At < least || query.At > most || least == most => Answer.Ok(query.At == most ? 1 : 0),
            Metric.JobsTail when query.At < least || query.At >= most => Answer.Ok(query.At < least ? 1 : 0),
            Metric.JointPmf when !CanOccur(model, query) => Answer.Ok(0),
            Metric.MeanSlowdown when WaitsAreCertain(model)
                && classes.Any(k => model.CanWait(k) && model.Classes[k].Size.IndexAtZero <= 1) => InfiniteSlowdown,
            _ when IsInfinite(model, query) && most > 0 =>
                Answer.Unsupported("the value is infinite: jobs wait in line behind sizes whose tail is too heavy"),
            _ => null,
        };
    }

    /// <summary>Whether a class is open, and closed classes certainly leave it enough.</summary>
    private static bool IsSurelyServed(ServerModel model, int k) =>
        model.Populations[k] is null && (model.Users == 0 || model.PartFor(k)?.Stability.Slack > 0);

    private static double RateOf(QueueModel model, Query query) => query.IsOverall ? model.Rate : model.Classes[query.Class].Rate;

    private static bool CanOccur(ServerModel model, Query joint) => joint.Counts.Sum(count => (double)count) <= model.MostPresent
        && joint.Counts.Index().All(
            count => model.JobsOf(count.Index) is var (least, most) && count.Item >= least && count.Item <= most);

    /// <summary>Whether some job waits with positive probability. Renewal arrivals of bounded sizes may never overlap.</summary>
    private static bool WaitsAreCertain(ServerModel model) =>
        model.Sources.Any(source => source.Process is null or { Markovian: not null })
        || model.Arriving.Any(k => double.IsInfinity(model.Classes[k].Size.Largest));

    /// <summary>By Pollaczek and Khinchine, the n-th moment of one server's line needs moment n + 1 of the sizes.</summary>
    private static bool IsInfinite(ServerModel model, Query query) =>
        model is { Server: { Places: 1, Limit: null }, Users: 0 } && query.Metric.Power() is > 0 and var power
        && model.Arriving.Any(k => model.Classes[k].Size.TailIndex <= power + 1);
}
