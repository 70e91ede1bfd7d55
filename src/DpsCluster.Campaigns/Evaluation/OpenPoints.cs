using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>
/// The points whose simulations are shared out in slices. It merges slices in their own order whatever order they come
/// in, and orders a bounded number ahead, so memory does not grow with a simulation's length.
/// </summary>
/// <param name="findStored">The slice of a key, if an earlier run stored it.</param>
internal sealed class OpenPoints(Campaign campaign, Func<UInt128, Slice?> findStored)
{
    private readonly Judge _judge = new(campaign, campaign.Threshold);
    private readonly BlockWriter _writer = new(campaign);
    private readonly Dictionary<long, Entry> _entries = [];

    /// <summary>The cores at work, which sets how far ahead slices are ordered.</summary>
    public int Cores { get; set; } = 1;

    /// <summary>The open points' progress, in points.</summary>
    public double Progress => _entries.Values.Sum(entry =>
        entry.Simulation.Runs.Sum(run => run.Jobs * run.Experiment.SecondsPerJob)
        / entry.Simulation.Runs.Sum(run => entry.Simulation.JobsWanted(run) * run.Experiment.SecondsPerJob));

    public int Count => _entries.Count;

    /// <summary>A forecast of the work that they still need, at each experiment's nominal speed.</summary>
    public double NominalSecondsLeft => _entries.Values.Sum(entry =>
        entry.Simulation.Runs.Sum(run => (entry.Simulation.JobsWanted(run) - run.Jobs) * run.Experiment.SecondsPerJob));

    /// <summary>The length of a slice that it <see cref="Wants"/>, at its experiment's nominal speed.</summary>
    public double NominalSeconds(SliceOrder order) =>
        order.Jobs * _entries[order.Point].Queues[order.Experiment].Run.Experiment.SecondsPerJob;

    /// <summary>Takes over the points that a block left open.</summary>
    public SimulationSteps Open(PointBlock block)
    {
        var steps = new SimulationSteps();
        if (block.Open.Count == 0)
        {
            return steps;
        }

        var computed = block.Open.ToDictionary(open => open.Point, open => open.Computed);
        var fresh = block.Slices.DistinctBy(slice => slice.Key).ToDictionary(slice => slice.Key);
        var points = BlockReader.Read(block, new PointResult(campaign));
        foreach (var point in points.Where(point => computed.ContainsKey(point.Point)))
        {
            var entry = new Entry(PointSimulation.At(point.Copy(), _judge)) { Computed = computed[point.Point] };
            _entries.Add(point.Point, entry);
            Advance(entry, key => fresh.GetValueOrDefault(key) ?? findStored(key), steps);
        }

        return steps;
    }

    /// <summary>Whether a slice is still of use: false for a second copy, and once its run has ended.</summary>
    public bool Wants(SliceOrder order) =>
        _entries.TryGetValue(order.Point, out var entry)
        && entry.Queues[order.Experiment] is { Ended: false } queue
        && order.Number >= queue.Run.Slices
        && !queue.Early.ContainsKey(order.Number);

    public SimulationSteps Add(SliceOrder order, Slice slice)
    {
        var steps = new SimulationSteps();
        if (Wants(order))
        {
            var entry = _entries[order.Point];
            entry.Computed = true;
            entry.Queues[order.Experiment].Early.Add(order.Number, slice);
            Advance(entry, findStored, steps);
        }

        return steps;
    }

    /// <summary>Notes that a slice cannot be run. Its point fails only if its run gets as far as needing it.</summary>
    public SimulationSteps Fail(SliceOrder order, string reason)
    {
        var steps = new SimulationSteps();
        if (Wants(order))
        {
            var entry = _entries[order.Point];
            entry.Queues[order.Experiment].Failures[order.Number] = reason;
            Advance(entry, findStored, steps);
        }

        return steps;
    }

    private void Advance(Entry entry, Func<UInt128, Slice?> find, SimulationSteps steps)
    {
        var point = entry.Simulation.Point;
        string? failure = Merge(entry, find);
        for (int experiment = 0; experiment < entry.Queues.Length; experiment++)
        {
            var queue = entry.Queues[experiment];
            if (failure is null && entry.Simulation.NeedsMore(queue.Run))
            {
                OrderAhead(entry, experiment, steps);
            }
            else if (!queue.Ended)
            {
                queue.Ended = true;
                steps.Ended.Add((point.Point, experiment));
            }
        }

        if (Array.TrueForAll(entry.Queues, queue => queue.Ended))
        {
            _entries.Remove(point.Point);
            _writer.Start(point.Point);
            var writer = failure is null ? _writer.AddSettled(point, entry.Computed) : _writer.AddFailed(point, failure);
            steps.Settled.Add(writer.Finish(1));
        }
    }

    /// <summary>Merges every slice that is next in its run and at hand. Returns why the point fails, if it does.</summary>
    private static string? Merge(Entry entry, Func<UInt128, Slice?> find)
    {
        var simulation = entry.Simulation;
        try
        {
            foreach (var queue in entry.Queues)
            {
                while (simulation.NeedsMore(queue.Run))
                {
                    if (queue.Failures.TryGetValue(queue.Run.Slices, out string? failure))
                    {
                        return failure;
                    }

                    if (!queue.Early.Remove(queue.Run.Slices, out var slice)
                        && (slice = find(simulation.NextKey(queue.Run))) is null)
                    {
                        break;
                    }

                    simulation.Add(queue.Run, slice);
                }
            }

            return null;
        }
        catch (Exception fault) when (fault is not IOException)
        {
            return ItemEvaluator.Describe(fault);
        }
    }

    /// <summary>Orders the slices that the forecast calls for, and more where cores would otherwise stand idle.</summary>
    private void OrderAhead(Entry entry, int experiment, SimulationSteps steps)
    {
        var queue = entry.Queues[experiment];
        var run = queue.Run;
        var point = entry.Simulation.Point;
        if (queue.NextNumber <= run.Slices)
        {
            (queue.NextNumber, queue.JobsOrdered) = (run.Slices, run.Jobs);
        }

        long wanted = entry.Simulation.JobsWanted(run);
        int least = (Cores + _entries.Count - 1) / _entries.Count, most = 4 * Cores;
        while (queue.NextNumber - run.Slices < (queue.JobsOrdered < wanted ? most : least)
            && run.SliceJobs(queue.JobsOrdered) is > 0 and var jobs)
        {
            if (findStored(Slice.KeyOf(run.Experiment, campaign.Seed, queue.NextNumber, jobs)) is null)
            {
                steps.Orders.Add(new SliceOrder
                {
                    Point = point.Point,
                    Searched = { point.Searched.ToArray() },
                    Experiment = experiment,
                    Number = queue.NextNumber,
                    Jobs = jobs,
                });
            }

            queue.NextNumber++;
            queue.JobsOrdered += jobs;
        }
    }

    private sealed class Entry(PointSimulation simulation)
    {
        public PointSimulation Simulation => simulation;

        public SliceQueue[] Queues { get; } = [.. simulation.Runs.Select(run => new SliceQueue(run))];

        public bool Computed { get; set; }
    }

    private sealed class SliceQueue(SimulationRun run)
    {
        public SimulationRun Run => run;

        /// <summary>Slices that came before their turn, by number.</summary>
        public Dictionary<int, Slice> Early { get; } = [];

        public Dictionary<int, string> Failures { get; } = [];

        public int NextNumber { get; set; }

        public long JobsOrdered { get; set; }

        public bool Ended { get; set; }
    }
}
