using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>
/// Runs whose slices are shared out. It merges slices in their own order whatever order they come in, and orders a bounded
/// number ahead, so memory does not grow with a simulation's length.
/// </summary>
/// <param name="subject">What its orders have in common: the fields that say which simulation is meant.</param>
/// <param name="findStored">The slice of a key, if an earlier run stored it.</param>
internal sealed class SharedSimulation(SimulationRuns simulation, SliceOrder subject, Func<UInt128, Slice?> findStored)
{
    private readonly SliceQueue[] _queues = [.. simulation.Runs.Select(run => new SliceQueue(run))];

    public bool HasEnded => Array.TrueForAll(_queues, queue => queue.Ended);

    /// <summary>Why it ended without a result, if it did.</summary>
    public string? Failure { get; private set; }

    /// <summary>Whether a slice is still of use: false for a second copy, and once its run has ended.</summary>
    public bool Wants(SliceOrder order) =>
        _queues[order.Experiment] is { Ended: false } queue
        && order.Number >= queue.Run.Slices
        && !queue.Early.ContainsKey(order.Number);

    /// <summary>The length of a slice, at its experiment's nominal speed.</summary>
    public double NominalSeconds(SliceOrder order) => order.Jobs * _queues[order.Experiment].Run.Experiment.SecondsPerJob;

    /// <summary>Takes a slice, or its failure, which matters only if its run gets as far as needing it.</summary>
    public void Add(SliceOrder order, WorkResult result) => _queues[order.Experiment].Early.Add(order.Number, result);

    /// <summary>Merges the slices at hand, then ends runs or orders more of them.</summary>
    /// <param name="least">The slices of a run to keep ordered, so that no core stands idle.</param>
    /// <param name="most">The slices of a run to keep ordered, if the forecast calls for them.</param>
    /// <param name="first">The slices that a worker ran inline.</param>
    public void Advance(int least, int most, NextSteps steps, Dictionary<UInt128, Slice>? first = null)
    {
        Failure = Merge(first);
        for (int experiment = 0; experiment < _queues.Length; experiment++)
        {
            if (Failure is null && simulation.NeedsMore(_queues[experiment].Run))
            {
                OrderAhead(experiment, least, most, steps);
            }
            else
            {
                End(experiment, steps);
            }
        }
    }

    /// <summary>While a worker runs the first slices inline, orders so many of those that follow them in each run.</summary>
    public void OrderBeyondInline(int count, NextSteps steps)
    {
        foreach (var (experiment, queue) in _queues.Index())
        {
            var (run, inline, jobs) = (queue.Run, 0, 0L);
            while (run.SliceJobs(jobs) is > 0 and var next && SimulationRuns.IsInline(run, jobs + next))
            {
                (inline, jobs) = (inline + 1, jobs + next);
            }

            queue.SkipTo(inline, jobs);
            OrderAhead(experiment, inline + count, inline + count, steps);
        }
    }

    /// <summary>Ends every run, as its slices are no longer wanted.</summary>
    public void End(NextSteps steps)
    {
        for (int experiment = 0; experiment < _queues.Length; experiment++)
        {
            End(experiment, steps);
        }
    }

    private void End(int experiment, NextSteps steps)
    {
        if (!_queues[experiment].Ended)
        {
            _queues[experiment].Ended = true;
            steps.Ended.Add(subject.Run with { Experiment = experiment });
        }
    }

    /// <summary>Merges every slice that is next in its run and at hand. Returns why the simulation fails, if it does.</summary>
    private string? Merge(Dictionary<UInt128, Slice>? first)
    {
        try
        {
            foreach (var queue in _queues)
            {
                while (simulation.NeedsMore(queue.Run))
                {
                    if (queue.Early.Remove(queue.Run.Slices, out var result) && result.Slice is null)
                    {
                        return result.Failure;
                    }

                    var key = simulation.NextKey(queue.Run);
                    if ((result?.Slice ?? first?.GetValueOrDefault(key) ?? findStored(key)) is not { } slice)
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

    private void OrderAhead(int experiment, int least, int most, NextSteps steps)
    {
        var queue = _queues[experiment];
        var run = queue.Run;
        queue.SkipTo(run.Slices, run.Jobs);
        long wanted = simulation.JobsToOrder(run);
        while (queue.NextNumber - run.Slices < (queue.JobsOrdered < wanted ? most : least)
            && run.SliceJobs(queue.JobsOrdered) is > 0 and var jobs)
        {
            if (findStored(Slice.KeyOf(run.Experiment, simulation.Seed, queue.NextNumber, jobs)) is null)
            {
                var order = new SliceOrder(subject) { Experiment = experiment, Number = queue.NextNumber, Jobs = jobs };
                steps.Orders.Add(new WorkItem { Slice = order });
            }

            queue.SkipTo(queue.NextNumber + 1, queue.JobsOrdered + jobs);
        }
    }

    private sealed class SliceQueue(SimulationRun run)
    {
        public SimulationRun Run => run;

        /// <summary>Slices and failures that are not merged yet, by number.</summary>
        public Dictionary<int, WorkResult> Early { get; } = [];

        public int NextNumber { get; private set; }

        public long JobsOrdered { get; private set; }

        public bool Ended { get; set; }

        /// <summary>Notes that the slices before a number, of so many jobs, need no order.</summary>
        public void SkipTo(int number, long jobs) =>
            (NextNumber, JobsOrdered) = number > NextNumber ? (number, jobs) : (NextNumber, JobsOrdered);
    }
}
