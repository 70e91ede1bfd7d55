using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Rows that would not be ok.</summary>
/// <param name="Subject">The method and metric, or nothing if the status is a whole point's.</param>
/// <param name="Example">One point that has them, and <paramref name="Note"/> its reason.</param>
internal sealed record Finding(Status Status, string Subject, long Points, long Example, string Note);

/// <summary>What running a campaign would bring, judged from a trial of some of its points.</summary>
/// <param name="IsCounted">Whether <paramref name="Points"/> is exact.</param>
/// <param name="IsWhole">Whether every point was tried.</param>
/// <param name="IsAtLeast">Whether a point outlasted the trial, so that the time is a lower bound.</param>
/// <param name="CoreSeconds">The computing, which cores share.</param>
/// <param name="LongestSeconds">The most that one point needs outside simulation, which cores cannot share.</param>
/// <param name="StoredBytes">The results, which one thread writes.</param>
internal sealed record Forecast(
    long Points,
    bool IsCounted,
    long Tried,
    bool IsWhole,
    bool IsAtLeast,
    List<Finding> Findings,
    double CoreSeconds,
    double LongestSeconds,
    double StoredBytes)
{
    /// <summary>Starting the actors and the store, and writing a byte to SQLite, on a machine of today.</summary>
    private const double StartSeconds = 1.9, SecondsPerByte = 12e-9;

    public double Seconds(int cores)
    {
        double storing = StoredBytes * SecondsPerByte;
        return StartSeconds + Math.Max((CoreSeconds + storing) / cores, Math.Max(LongestSeconds, storing));
    }
}
