using DpsCluster.Queueing.Replaying;
using DpsCluster.Queueing.Simulation;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>One job of a replayed log or of a simulated path.</summary>
/// <param name="Class">An index into the model's classes.</param>
/// <param name="Arrival">Its time of arrival; the first job's is 0.</param>
/// <param name="Size">The time that it would take alone on a core.</param>
/// <param name="Sojourn">The time from its arrival to its departure; NaN if it was turned away.</param>
public readonly record struct JobRecord(int Class, double Arrival, double Size, double Sojourn);

/// <summary>A model's individual jobs, as <c>dps jobs</c> writes them.</summary>
public static class JobRecords
{
    internal const int MostSimulated = 10_000_000;

    /// <summary>How many later arrivals are simulated, at most, until the recorded jobs have left.</summary>
    private const int LongestWait = 1 << 23;

    /// <summary>The first jobs of a model's log or of a simulated path, in order of arrival and from an empty system.</summary>
    /// <param name="model">The queue.</param>
    /// <param name="count">From 1 to 10,000,000. For a log it may be larger, and a shorter log gives all it has.</param>
    /// <param name="seed">A campaign's <c>seed</c>. A log does not use it.</param>
    /// <param name="cancellationToken">Stops a long computation.</param>
    /// <exception cref="ModelException">
    /// The count is out of range, the arrival process is too costly to simulate, or a simulated job does not leave.
    /// </exception>
    public static IEnumerable<JobRecord> Of(QueueModel model, int count, long seed, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        Require.Between("count", count, 1, model is LogModel ? int.MaxValue : MostSimulated);
        if (model is not LogModel { Log: var log } replayed)
        {
            return Simulate(model, count, seed, cancellationToken);
        }

        return LogPath.Sojourns(replayed, cancellationToken).Take(count)
            .Select((sojourn, i) => new JobRecord(log.Classes[i], replayed.Stretch * log.Times[i], log.Sizes[i], sojourn));
    }

    private static JobRecord[] Simulate(QueueModel model, int count, long seed, CancellationToken cancel)
    {
        var random = new RandomStream(new Fingerprint().AddKey(model.Identify()).AddKey((ulong)seed).Add("jobs").Value);
        var plan = RunPlan.Of(model);
        using var path = plan.Obstacle is { } obstacle ? throw new ModelException(obstacle) : plan.NewWholePath(ref random);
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
