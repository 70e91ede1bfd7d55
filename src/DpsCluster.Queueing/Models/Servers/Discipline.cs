namespace DpsCluster.Queueing;

// The numbers are in fingerprints: add, never renumber.

/// <summary>Who gets a server's capacity.</summary>
public enum Discipline
{
    /// <summary>Each job, in proportion to its class's weight.</summary>
    Dps,

    /// <summary>Each class that has jobs, in proportion to its weight. Its jobs share that equally.</summary>
    Gps,

    /// <summary>The classes of greatest weight, pre-emptively. Jobs of one weight share equally.</summary>
    Priority,

    /// <summary>The earliest arrivals.</summary>
    Fcfs,

    /// <summary>The jobs with least work left. A tie goes to the earlier arrival.</summary>
    Srpt,

    /// <summary>The jobs that have had least service. Tied jobs share equally.</summary>
    Las,
}
