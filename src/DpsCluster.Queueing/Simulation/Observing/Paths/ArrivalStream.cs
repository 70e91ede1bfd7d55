namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>A Poisson stream of batches: those of one class, or one kind of joint batch.</summary>
/// <param name="Rate">Batches per unit time.</param>
/// <param name="Classes">The classes that a batch holds.</param>
/// <param name="Jobs">How many jobs of each, unless a law draws the number.</param>
internal sealed record ArrivalStream(double Rate, int[] Classes, int[] Jobs, BatchLaw? Law)
{
    public bool IsSingle { get; } = Law is null && Jobs is [1];

    /// <summary>The mean number of other jobs in a job's batch.</summary>
    public double Companions => Law is null ? Jobs.Sum() - 1 : Law.FactorialMoment(2) / Law.Mean;

    public double JobRate => Rate * (Law?.Mean ?? Jobs.Sum());

    /// <summary>A model's streams, with one of rate 0 for each class that never comes.</summary>
    public static ArrivalStream[] Of(DpsModel model) =>
    [
        .. model.JointBatches.Select(batch => new ArrivalStream(
            batch.Rate,
            [.. Enumerable.Range(0, batch.Jobs.Length).Where(k => batch.Jobs[k] > 0)],
            [.. batch.Jobs.Where(jobs => jobs > 0)],
            null)),
        .. model.Classes.Index()
            .Where(entry => model.JointBatches.IsEmpty || entry.Item.Rate == 0)
            .Select(entry => new ArrivalStream(
                entry.Item.Rate / (entry.Item.Batch?.Mean ?? 1), [entry.Index], [1], entry.Item.Batch)),
    ];

    public double Load(DpsModel model) =>
        Rate * (Law?.Mean ?? 1) * Classes.Zip(Jobs, (k, jobs) => jobs * model.Classes[k].Size.Mean).Sum();

    public int JobsOf(int jobClass) => Array.IndexOf(Classes, jobClass) is >= 0 and var at ? Jobs[at] : 0;
}
