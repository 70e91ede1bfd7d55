namespace DpsCluster.Queueing.Exact;

/// <summary>The law of the number of eager jobs, and the fractions of them that are admitted and blocked.</summary>
internal sealed record EagerCounts(double[] Pmf, double Admitted, double Blocked)
{
    /// <summary>The eager jobs on their own, always admitted with one probability. This holds for every size law.</summary>
    public static Occupancy OccupancyOf(EagerTolerantModel model, double admit) => model.Policy == EagerPolicy.ProcessorSharing
        ? Occupancy.Sharing(admit * model.Eager.Load, model.Limit)
        : Occupancy.Dividing(admit * model.Eager.Load, model.Limit);

    /// <summary>From the probabilities of each count together with no tolerant job, and together with some.</summary>
    public static EagerCounts Of(EagerTolerantModel model, double[] idle, double[] busy)
    {
        double idleRoom = idle.SkipLast(1).Sum(), busyRoom = busy.SkipLast(1).Sum();
        return new EagerCounts(
            [.. idle.Zip(busy, (first, second) => first + second)],
            model.AdmitIdle * idleRoom + model.Admit * busyRoom,
            (1 - model.AdmitIdle) * idleRoom + (1 - model.Admit) * busyRoom + idle[^1] + busy[^1]);
    }

    /// <summary>When eager jobs settle anew in each tolerant idle and busy period; the busy ones take a given share.</summary>
    public static EagerCounts Settled(EagerTolerantModel model, double busyShare) => Of(
        model,
        Array.ConvertAll(OccupancyOf(model, model.AdmitIdle).Pmf, p => p * (1 - busyShare)),
        Array.ConvertAll(OccupancyOf(model, model.Admit).Pmf, p => p * busyShare));
}
