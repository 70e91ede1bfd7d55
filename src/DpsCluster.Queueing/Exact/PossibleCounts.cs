using static DpsCluster.Queueing.EagerTolerantModel;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Whether the event of a jobs_pmf, jobs_tail or joint_pmf query can occur. That tells a true 0 from an underflow. It holds
/// where the exact solvers apply: for single arrivals, or for phase-type sizes.
/// </summary>
internal static class PossibleCounts
{
    public static bool Allows(this DpsModel model, Query query) =>
        IsWithin(query, k => model.Classes[k].Rate > 0 ? model.Limit ?? double.PositiveInfinity : 0)
        && !(query.Metric == Metric.JointPmf && query.Counts.Sum(count => (long)count) > model.Limit);

    public static bool Allows(this EagerTolerantModel model, Query query)
    {
        bool tolerant = model.Tolerant.Rate > 0;
        bool eager = model.Eager.Rate > 0 && (model.AdmitIdle > 0 || (tolerant && model.Admit > 0));

        // Under ps a tolerant job outlasts the eager jobs that were admitted beside it.
        return IsWithin(query, k => k == EagerIndex ? (eager ? model.Limit : 0) : tolerant ? double.PositiveInfinity : 0)
            && !(query is { Metric: Metric.JointPmf, Counts: [> 0, 0] }
                && model is { Policy: EagerPolicy.ProcessorSharing, AdmitIdle: 0 });
    }

    private static bool IsWithin(Query query, Func<int, double> mostJobs) => query.Metric switch
    {
        Metric.JointPmf => query.Counts.Index().All(count => count.Item <= mostJobs(count.Index)),
        Metric.JobsPmf => query.At <= mostJobs(query.Class),
        Metric.JobsTail => query.At < mostJobs(query.Class),
        _ => true,
    };
}
