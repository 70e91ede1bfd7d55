namespace DpsCluster.Queueing;

/// <summary>One stream of batches, independent of a model's other streams.</summary>
/// <param name="Classes">The model's class for each class of <paramref name="Traffic"/>.</param>
/// <param name="Traffic">What its batches bring, and at what rates.</param>
/// <param name="Process">When they come; null for Poisson arrivals.</param>
internal sealed record Source(int[] Classes, DpsModel Traffic, ArrivalProcess? Process)
{
    /// <summary>The share of the process's arrivals that bring a job: less than 1 once some classes have been left out.</summary>
    public double KeptShare { get; private init; } = 1;

    public double BatchRate => Traffic.Rate * Traffic.BatchShare;

    /// <summary>
    /// The stream of some classes, with their batches at times of a given shape; null if they have no arrivals.
    /// </summary>
    /// <param name="joint">Their joint batches, if they have any, over all the model's classes.</param>
    public static Source? Of(IReadOnlyList<JobClass> all, IEnumerable<int> members, JointBatch[] joint, ArrivalProcess? shape)
    {
        int[] classes = [.. members.Where(k => all[k].Rate > 0)];
        if (classes.Length == 0)
        {
            return null;
        }

        var traffic = joint.Length == 0
            ? new DpsModel([.. classes.Select(k => all[k])])
            : DpsModel.WithJointBatches(
                [.. classes.Select(k => (all[k].Size, all[k].Weight))],
                joint.Select(batch => batch with { Jobs = [.. classes.Select(k => batch.Jobs[k])] }));
        var source = new Source(classes, traffic, null);
        return shape is null or { IsPoisson: true } ? source : source with { Process = shape.AtRate(source.BatchRate) };
    }

    /// <summary>The same stream with only some of its classes, and its times multiplied by a factor.</summary>
    public Source? Derive(Func<int, bool> keeps, double slowing)
    {
        var kept = Of(
            [.. Traffic.Classes.Select(given => given.AtRate(given.Rate / slowing))],
            Enumerable.Range(0, Classes.Length).Where(i => keeps(Classes[i])),
            [.. Traffic.JointBatches.Select(batch => batch with { Rate = batch.Rate / slowing })],
            shape: null);
        return kept is null ? null : new([.. kept.Classes.Select(i => Classes[i])], kept.Traffic, Process?.Slowed(slowing))
        {
            KeptShare = kept.Classes.Length == Classes.Length ? KeptShare : KeptShare * kept.BatchRate * slowing / BatchRate,
        };
    }

    public void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add([.. Classes.Select(k => (double)k)]).AddKey(Traffic.Identify());
        Process?.AddTo(fingerprint);
    }
}
