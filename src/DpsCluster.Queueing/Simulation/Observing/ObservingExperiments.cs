namespace DpsCluster.Queueing.Simulation;

/// <summary>Chooses the simulators for distributions, conditional times, admission limits and eager jobs.</summary>
internal static class ObservingExperiments
{
    public static List<Experiment> Plan(
        QueueModel model, ReadOnlySpan<Query> queries, IReadOnlyList<int> indexes, Span<Answer> answers) => [];
}
