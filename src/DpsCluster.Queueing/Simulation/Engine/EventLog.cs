using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <param name="Number">The jobs that came before it, if the log <see cref="EventLog.KeepsFound"/>.</param>
internal readonly record struct Departure(double Sojourn, double Size, int Class, int Number);

/// <summary>A class's count steps up or down, or with a step of 0 time merely passes.</summary>
/// <param name="After">The time since the last change.</param>
internal readonly record struct CountChange(double After, int Class, int Step);

/// <summary>What happened in one call of <see cref="SamplePath.Run"/>. The next call overwrites it.</summary>
internal sealed class EventLog(int classes)
{
    public Departure[] DepartureRoom { get; private set; } = [];

    public CountChange[] ChangeRoom { get; private set; } = [];

    /// <summary>By the job's place in its block: the number of jobs that it found.</summary>
    public int[] Found { get; private set; } = [];

    public int DepartureCount { get; set; }

    public int ChangeCount { get; set; }

    /// <summary>Whether changes are logged, which only statistics of the counts need.</summary>
    public bool KeepsChanges { get; set; }

    /// <summary>Whether <see cref="Found"/> must be filled, and the departures numbered.</summary>
    public bool KeepsFound { get; set; }

    /// <summary>Each class's refused jobs, until a statistic clears them.</summary>
    public long[] Lost { get; } = new long[classes];

    /// <summary>The time that passed.</summary>
    public double Elapsed { get; set; }

    public ReadOnlySpan<Departure> Departures => DepartureRoom.AsSpan(0, DepartureCount);

    public ReadOnlySpan<CountChange> Changes => ChangeRoom.AsSpan(0, ChangeCount);

    /// <summary>Turns the departures into those of positive size, with the slowdown in place of the sojourn time.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<Departure> AsSlowdowns()
    {
        int kept = 0;
        foreach (var job in Departures)
        {
            DepartureRoom[kept] = job with { Sojourn = double.MaxNative(job.Sojourn / job.Size, 1) };
            kept += job.Size > 0 ? 1 : 0;
        }

        DepartureCount = kept;
        return Departures;
    }

    /// <summary>Empties the log, with room for a block of arrivals, and for so many departures.</summary>
    public void Restart(int arrivals, int departures)
    {
        (DepartureCount, ChangeCount) = (0, 0);
        Found = Found.Length < arrivals ? new int[arrivals] : Found;
        DepartureRoom = DepartureRoom.Length < departures ? new Departure[departures] : DepartureRoom;
        int changes = KeepsChanges ? arrivals + departures + 1 : 0;
        ChangeRoom = ChangeRoom.Length < changes ? new CountChange[changes] : ChangeRoom;
    }
}
