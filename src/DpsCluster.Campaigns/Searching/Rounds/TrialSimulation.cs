using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Campaigns;

/// <summary>The simulations of one evaluation of a search.</summary>
internal sealed class TrialSimulation : SimulationRuns
{
    public TrialSimulation(QueueModel model, Query[] queries, SimulationSettings settings, long seed)
        : base(settings, seed)
    {
        Readings = new Readings(new Answer[queries.Length], new ConfidenceInterval[queries.Length]);
        Plan(model, queries, Readings.Answers, Readings.Intervals);
    }

    public Readings Readings { get; }

    /// <summary>Takes each run on, on this thread, until it ends or would outlast some nominal seconds.</summary>
    /// <param name="ran">Receives the slices.</param>
    public void RunFor(double seconds, ICollection<Slice>? ran, CancellationToken cancel)
    {
        foreach (var run in Runs)
        {
            while (NeedsMore(run) && RunsInline(run, seconds))
            {
                var slice = RunNext(run, cancel);
                ran?.Add(slice);
                Add(run, slice);
            }
        }
    }

    /// <summary>
    /// A search's runs are many and short, so a slice wasted beyond the end of each adds up. A run seldom ends before three
    /// quarters of its forecast.
    /// </summary>
    public override long JobsToOrder(SimulationRun run) => Settings.Jobs is null ? JobsWanted(run) / 4 * 3 : JobsWanted(run);

    protected override void Record(int query, Answer answer, ConfidenceInterval interval) =>
        (Readings.Answers[query], Readings.Intervals[query]) = (answer, interval);
}
