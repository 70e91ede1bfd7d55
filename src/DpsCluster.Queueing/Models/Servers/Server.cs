namespace DpsCluster.Queueing;

/// <summary>
/// Cores of speed 1, of which a job uses at most one, and the rules by which jobs get them. The default is one core under
/// <see cref="Discipline.Dps"/>, with no bounds.
/// </summary>
public readonly record struct Server
{
    internal Server(Discipline discipline, int cores = 1, int? concurrency = null, int? limit = null) =>
        (Discipline, Cores, Concurrency, Limit) = (discipline, cores, concurrency, limit);

    /// <summary>Who gets the capacity.</summary>
    public Discipline Discipline
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw Require.Refuse("discipline", (int)value, "a member of Discipline");
    }

    /// <summary>A campaign's <c>servers</c>: from 1 to 100,000.</summary>
    public int Cores
    {
        // Stored less 1, so that default(Server) is valid.
        get => field + 1;
        init => field = Require.Between("servers", value, 1, Limits.Servers) - 1;
    }

    /// <summary>The most jobs in service, from 1 to 1,000,000; the rest wait in order of arrival. Null for no bound.</summary>
    public int? Concurrency { get; init => field = Bound("concurrency", value); }

    /// <summary>The most jobs present, waiting ones included, from 1 to 1,000,000. Null for no limit.</summary>
    public int? Limit { get; init => field = Bound("limit", value); }

    /// <summary>The cores that can be in use at once.</summary>
    internal int Capacity => Math.Min(Cores, Concurrency ?? Cores);

    /// <summary>The discipline in effect: where each job in service has a core to itself, only the line matters.</summary>
    internal Discipline Rule => Concurrency <= Cores ? Discipline.Fcfs : Discipline;

    /// <summary>The most jobs in service, if others can be waiting in line; otherwise null.</summary>
    internal int? Places => Rule == Discipline.Fcfs ? Capacity : Concurrency >= Limit ? null : Concurrency;

    internal bool GoesBySize => Rule is Discipline.Srpt or Discipline.Las;

    /// <summary>Whether the speeds follow from the numbers of jobs in each class alone.</summary>
    internal bool SharesByCounts => Places is null && Rule is Discipline.Dps or Discipline.Gps or Discipline.Priority;

    private static int? Bound(string name, int? jobs) =>
        jobs is { } most ? Require.Between(name, most, 1, Limits.AdmissionLimit) : null;
}
