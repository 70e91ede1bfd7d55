namespace DpsCluster.Queueing.Simulation;

/// <summary>Simulates regeneration cycles of a DPS queue with no limit.</summary>
internal interface IMeanSimulator
{
    /// <inheritdoc cref="Experiment.SecondsPerJob"/>
    double SecondsPerJob { get; }

    /// <summary>A bound on the relative error that rounding leaves in a mean.</summary>
    double Rounding { get; }

    /// <summary>
    /// Simulates about so many jobs and then on to a regeneration, or is cut short after <paramref name="overrun"/> more.
    /// </summary>
    void Run(ref RandomStream random, long jobs, long overrun, MeanTally tally, CancellationToken cancel);
}
