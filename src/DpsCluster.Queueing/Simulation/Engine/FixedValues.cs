using MathNet.Numerics;
using static DpsCluster.Queueing.EagerTolerantModel;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The values that a model fixes, which a simulation would wait for in vain.</summary>
internal static class FixedValues
{
    /// <summary>The answer to a query that needs no simulation or allows none; otherwise null.</summary>
    public static Answer? Of(RunPlan plan, Query query)
    {
        var model = plan.Model;
        if (IsInfinite(model, query))
        {
            return Answer.Unsupported("the value is infinite: tolerant jobs wait behind sizes whose tail is too heavy");
        }

        bool absent = query.IsOverall
            ? model.Classes.Index().All(entry => MostJobs(model, entry.Index) == 0)
            : MostJobs(model, query.Class) == 0;
        return query.Metric switch
        {
            Metric.Blocking when Blocking(model, query) is { } blocking => Answer.Ok(blocking),
            Metric.Blocking => !query.IsOverall && model.Classes[query.Class] is { Rate: 0, Batch: not null }
                ? Answer.Unsupported("the class has no batches whose losses could be measured; give it a small rate")
                : null,
            Metric.MeanJobs or Metric.JobsSecondMoment => absent ? Answer.Ok(0) : null,
            Metric.JobsTail => query.At >= MostJobs(model, query.Class) ? Answer.Ok(0) : null,
            Metric.JobsPmf when !CanOccur(model, query.Class, query.At) => Answer.Ok(0),
            Metric.JobsPmf => absent ? Answer.Ok(1) : null,
            Metric.JointPmf when !CanOccur(model, query) => Answer.Ok(0),
            Metric.JointPmf => absent ? Answer.Ok(1) : null,
            Metric.Throughput => absent ? Answer.Ok(0) : null,
            _ when (query.IsOverall ? absent : IsShutOut(model, query.Class)) =>
                Answer.Unsupported("no such job is ever admitted"),
            Metric.SojournTail => SojournTail(plan, query.Class, query.At),
            _ => query.GivenSize(model) == 0 && !HasLine(model) ? Answer.Ok(0) : null,
        };
    }

    private static Answer? SojournTail(RunPlan plan, int jobClass, double time)
    {
        var law = plan.Model.Classes[jobClass].Size;
        (double least, double most) = plan.Slowdown(jobClass);
        double asked = law.Tail(time / least);

        // A time within rounding of an atom counts as reaching it.
        time *= 1 + SamplePath.Rounding;
        return time == 0 && !HasLine(plan.Model) ? Answer.Ok(law.Tail(0))
            : law.Tail(time / least) == 1 ? Answer.Ok(1)
            : time > 0 && time / most >= law.Largest ? Answer.Ok(0)
            : least == most && law.Tail(time / least) is > 0 and var own ? Answer.Ok(own > (1 - 1e-6) * asked ? asked : own)
            : null;
    }

    private static double? Blocking(QueueModel model, Query query)
    {
        if (model is not EagerTolerantModel queue)
        {
            return model is DpsModel { Limit: null } ? 0 : null;
        }

        double exposed = query.IsOverall ? queue.Eager.Rate / queue.Rate : query.Class == EagerIndex ? 1 : 0;
        bool oneProbability = queue.Tolerant.Rate == 0 || queue.Admit == queue.AdmitIdle;
        return exposed == 0 || (oneProbability && MostJobs(queue, EagerIndex) == 0) ? exposed * (1 - queue.AdmitIdle) : null;
    }

    /// <summary>By Pollaczek and Khinchine, the n-th moment of a queue served in order needs moment n + 1 of the sizes.</summary>
    private static bool IsInfinite(QueueModel model, Query query) =>
        model is EagerTolerantModel { Tolerant: { Rate: > 0 } tolerant } && query.Class != EagerIndex
        && query.Metric.Power() is > 0 and var power && tolerant.Size.TailIndex <= power + 1;

    /// <summary>Whether even a job of size 0 can have to wait.</summary>
    private static bool HasLine(QueueModel model) => model is ServerModel server && server.Server.Places < server.MostPresent;

    private static bool IsShutOut(QueueModel model, int jobClass) =>
        jobClass == EagerIndex
            && model is EagerTolerantModel { AdmitIdle: 0 } queue && (queue.Admit == 0 || queue.Tolerant.Rate == 0);

    private static double MostJobs(QueueModel model, int jobClass) => model switch
    {
        _ when model.Classes[jobClass].Rate == 0 || IsShutOut(model, jobClass) => 0,
        DpsModel { Limit: { } limit } => limit,
        EagerTolerantModel queue when jobClass == EagerIndex => queue.Limit,
        _ => double.PositiveInfinity,
    };

    private static bool CanOccur(QueueModel model, int jobClass, double count) =>
        count <= MostJobs(model, jobClass) && count % Stride(model, jobClass) == 0;

    private static bool CanOccur(QueueModel model, Query joint) =>
        joint.Counts.Index().All(entry => CanOccur(model, entry.Index, entry.Item)) && model switch
        {
            DpsModel { Limit: { } limit } => joint.Counts.Sum(count => (long)count) <= limit,

            // Under ps a tolerant job outlasts the eager jobs that it let in.
            EagerTolerantModel { Policy: EagerPolicy.ProcessorSharing, AdmitIdle: 0 } => joint.Counts is not [> 0, 0],
            _ => true,
        };

    /// <summary>Equal jobs that come together leave together, so their count may move in strides.</summary>
    private static long Stride(QueueModel model, int jobClass)
    {
        var given = model.Classes[jobClass];
        if (model is not DpsModel { Limit: null } dps || given.Rate == 0 || given.Size.Mass(given.Size.Mean) < 1)
        {
            return 1;
        }

        return given.Batch is { } law
            ? law.Mass((int)Math.Round(law.Mean)) == 1 ? (long)Math.Round(law.Mean) : 1
            : Math.Max(1, Euclid.GreatestCommonDivisor([0L, .. dps.JointBatches.Select(batch => (long)batch.Jobs[jobClass])]));
    }
}
