using DpsCluster.Queueing.Simulation;
using static System.FormattableString;

namespace DpsCluster.Queueing.Replaying;

/// <param name="Sojourn">NaN if it was turned away.</param>
internal readonly record struct JobRecord(int Class, double Arrival, double Size, double Sojourn);

/// <summary>
/// A model's first jobs, in order of arrival and from an empty system: those of its log, or of a simulated path.
/// </summary>
internal static class JobRecords
{
    public const int MostSimulated = 10_000_000;

    /// <summary>The later jobs for which a simulated one is waited.</summary>
    private const int LongestWait = 1 << 23;

    /// <exception cref="ModelException">A simulated job stays too long.</exception>
    public static IEnumerable<JobRecord> Of(QueueModel model, int count, long seed, CancellationToken cancel)
    {
        if (model is not LogModel { Log: var log } replayed)
        {
            return Simulate(model, count, seed, cancel);
        }

        return LogPath.Sojourns(replayed, cancel).Take(count)
            .Select((sojourn, i) => new JobRecord(log.Classes[i], replayed.Stretch * log.Times[i], log.Sizes[i], sojourn));
    }

    private static JobRecord[] Simulate(QueueModel model, int count, long seed, CancellationToken cancel)
    {
        var random = new RandomStream(new Fingerprint().AddKey(model.Identify()).AddKey((ulong)seed).Add("jobs").Value);
        using var path = RunPlan.Of(model).NewWholePath(ref random);
        path.Log.KeepsFound = true;
        var records = new JobRecord[count];
        path.Run(0, GroupEnd.Never);
        for (double now = 0, staying = 0; path.Arrivals < count || staying > 0; now += path.Log.Elapsed)
        {
            // Job by job, since the loop's log has no times of arrival.
            cancel.ThrowIfCancellationRequested();
            path.TurnBlock();
            var (number, place, before) = (path.Arrivals, path.Next, path.Present);
            path.Run(number < count ? place + 1 : path.Block.Length, GroupEnd.Never);
            if (number < count)
            {
                records[number] = new JobRecord(path.Block.Classes[place], now, path.Block.Sizes[place], double.NaN);
                staying += path.Present + path.Log.DepartureCount - before;
            }

            foreach (var job in path.Log.Departures)
            {
                if (job.Number < count)
                {
                    (records[job.Number], staying) = (records[job.Number] with { Sojourn = job.Sojourn }, staying - 1);
                }
            }

            if (path.Arrivals > count + LongestWait)
            {
                throw new ModelException(Invariant($"a job is still waiting after {LongestWait:N0} more have come"));
            }
        }

        return records;
    }
}
