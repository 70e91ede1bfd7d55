namespace DpsCluster.Queueing;

/// <summary>
/// Finds sizes from latencies. Arrivals and departures give each class's count at all times, the counts give the speeds, and a
/// job's size is the service that a job of its class had between its arrival and its departure.
/// </summary>
internal static class SizeRecovery
{
    /// <summary>Replaces each latency by its job's size. The jobs are in order of arrival.</summary>
    public static void Apply(
        double[] times, double[] latencies, ushort[] classes, Server server, double[] weights, CancellationToken cancel = default)
    {
        var sharing = new Sharing(server.Discipline, server.Cores, weights);
        double[] speeds = new double[weights.Length], served = new double[weights.Length];
        int[] counts = new int[weights.Length];
        PriorityQueue<int, double> present = new();

        // Times count from the start of the busy period, and service from the class's last empty spell, to keep their digits.
        double start = 0, now = 0;
        for (int next = 0; next < times.Length || present.Count > 0;)
        {
            cancel.ThrowIfCancellationRequested();
            (start, now) = present.Count == 0 ? (times[next], 0) : (start, now);
            double arrival = next < times.Length ? times[next] - start : double.PositiveInfinity;
            bool leaves = present.TryPeek(out int job, out double departure) && departure <= arrival;
            Vectors.AddScaled(served, (leaves ? departure : arrival) - now, speeds);
            (now, job) = leaves ? (departure, present.Dequeue()) : (arrival, next++);
            int k = classes[job];
            if (leaves)
            {
                latencies[job] = served[k] - latencies[job];
                counts[k]--;
            }
            else
            {
                present.Enqueue(job, arrival + latencies[job]);
                latencies[job] = served[k] = counts[k]++ == 0 ? 0 : served[k];
            }

            sharing.Speeds(counts, speeds);
        }
    }
}
