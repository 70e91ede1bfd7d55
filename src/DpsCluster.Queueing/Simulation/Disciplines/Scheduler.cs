namespace DpsCluster.Queueing.Simulation;

/// <summary>A discipline as an object, so that one can stand behind another. Time is counted from its last call.</summary>
internal abstract unsafe class Scheduler : IDisposable
{
    /// <summary>The time until its next event, if no job comes first; infinite if it has no jobs.</summary>
    public double Until { get; protected set; } = double.PositiveInfinity;

    /// <param name="tie">Times closer than this are one instant.</param>
    /// <param name="rounding">The error in the times of arrival, and so in the work that a job has left.</param>
    public static Scheduler Of(ServerModel model, double tie, double rounding = 0)
    {
        var server = model.Server;
        Scheduler inService = server.Rule switch
        {
            Discipline.Fcfs => new InfiniteServer(model.Arriving.Min(k => model.Classes[k].Size.Mean)),
            Discipline.Srpt => new Srpt(server.Capacity, rounding),
            Discipline.Las => new Las(server.Capacity),
            Discipline.Dps or Discipline.Gps or Discipline.Priority => new SharedCores(model),
            _ => throw new NotSupportedException($"{server.Rule} has no scheduler"),
        };
        return server.Places is { } places ? new WaitingLine(places, inService, tie) : inService;
    }

    /// <summary>Serves for a time that is less than <see cref="Until"/>, and then takes in a job.</summary>
    public abstract void Add(Job* jobs, nint slot, double elapsed);

    /// <summary>Serves until its event, and returns the slot of the job that then leaves, or −1 if none does.</summary>
    public abstract nint Complete(Job* jobs);

    /// <summary>Takes the state of another of its kind, whose table of jobs has been copied.</summary>
    public virtual void CopyFrom(Scheduler other) => Until = other.Until;

    public virtual void Dispose()
    {
    }
}
