namespace DpsCluster.Queueing;

/// <summary>Who gets the capacity. The numbers are in fingerprints: add, never renumber.</summary>
internal enum Discipline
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

/// <summary>Cores of speed 1, of which a job uses at most one, and the rules by which jobs get them.</summary>
/// <param name="Concurrency">The most jobs in service. The rest wait in order of arrival.</param>
/// <param name="Limit">The most jobs present, waiting ones included.</param>
internal readonly record struct Server(Discipline Discipline, int Cores = 1, int? Concurrency = null, int? Limit = null)
{
    /// <summary>The cores that can be in use at once.</summary>
    public int Capacity => Math.Min(Cores, Concurrency ?? Cores);

    /// <summary>The discipline in effect: where each job in service has a core to itself, only the line matters.</summary>
    public Discipline Rule => Concurrency <= Cores ? Discipline.Fcfs : Discipline;

    /// <summary>The most jobs in service, if others can be waiting in line; otherwise null.</summary>
    public int? Places => Rule == Discipline.Fcfs ? Capacity : Concurrency >= Limit ? null : Concurrency;

    public bool GoesBySize => Rule is Discipline.Srpt or Discipline.Las;

    /// <summary>Whether the speeds follow from the numbers of jobs in each class alone.</summary>
    public bool SharesByCounts => Places is null && !GoesBySize;

    public void Validate()
    {
        Require.Between("servers", Cores, 1, Limits.Servers);
        Require.Between("concurrency", Concurrency ?? 1, 1, Limits.AdmissionLimit);
        Require.Between("limit", Limit ?? 1, 1, Limits.AdmissionLimit);
    }
}
