namespace DpsCluster.Queueing;

/// <summary>The largest models accepted, set well above real use so that a slip of the hand is refused quickly.</summary>
internal static class Limits
{
    public const int Classes = 1_000;

    /// <summary>Phases of one size law.</summary>
    public const int Phases = 1_000;

    /// <summary>Jobs of one class in a batch, or the mean of that number.</summary>
    public const int BatchSize = 1_000_000;

    public const int AdmissionLimit = 1_000_000;

    public const int Servers = 100_000;

    /// <summary>Users of one closed class.</summary>
    public const int Users = 1_000_000;

    /// <summary>Levels of bursts, or phases of a Markovian arrival process.</summary>
    public const int ArrivalPhases = 200;

    /// <summary>The sum of a log's sizes. A replay must finish it within the finite wait that follows the last arrival.</summary>
    public const double LogWork = 1e300;
}
