using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>Averages over time and over jobs: counts and their laws, blocking, mean sojourn times and their tails.</summary>
internal sealed class AveragesExperiment(Regime regime, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(regime, indexes, queries)
{
    private protected override Observer NewObserver(QueuePath path, Draws draws, long jobs, CancellationToken cancel) =>
        new AveragesObserver(Regime.Model, Queries, path);
}
