namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// What a <see cref="ParticleSampler"/> estimates, E[payoff(A); A &lt; horizon] for the service A attained by a time, and how.
/// </summary>
/// <param name="Counts">The law of the number of jobs at a path's start.</param>
/// <param name="LogWeight">The part of the likelihood ratio that this law brings.</param>
internal sealed record SamplingTask(Tilt Tilt, AliasTable Counts, double LogWeight, double Time, Func<double, double> Payoff)
{
    public RemainingTimeLaw? RemainingTimeLaw { get; init; }
}
