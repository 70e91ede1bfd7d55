namespace DpsCluster.Queueing.Simulation;

/// <summary>A workload as a reflected Brownian motion, in any unit of time.</summary>
/// <param name="JobRate">The jobs that are simulated per unit time.</param>
/// <param name="Variance">The variance of the work that arrives per unit time.</param>
/// <param name="Cycle">The time in which the arrivals go through all their phases, and the users through a job.</param>
internal readonly record struct Diffusion(double JobRate, double Variance, double Drift, double Cycle = 0)
{
    /// <summary>Half the relaxation time.</summary>
    public double Memory => Variance / (Drift * Drift);
}
