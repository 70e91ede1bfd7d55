namespace DpsCluster.Queueing.Simulation;

/// <summary>Draws the times between the batches of an <see cref="ArrivalProcess"/>, from a stationary start.</summary>
internal abstract class GapSampler
{
    public static GapSampler Of(ArrivalProcess process, Variates variates) => process switch
    {
        RenewalProcess renewal => new RenewalGaps(renewal, variates),
        _ => new MarkovianGaps(process.Markovian!, variates),
    };

    /// <summary>The time from the start until the first batch.</summary>
    public abstract double First();

    public abstract double Next();
}
