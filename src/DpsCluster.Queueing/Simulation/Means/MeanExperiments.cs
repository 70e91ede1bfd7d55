namespace DpsCluster.Queueing.Simulation;

/// <summary>Chooses the tuned simulator for the mean metrics of a DPS queue with no limit.</summary>
internal static class MeanExperiments
{
    public static List<Experiment> Plan(
        DpsModel model, ReadOnlySpan<Query> queries, IReadOnlyList<int> indexes, bool controlVariates, Span<Answer> answers) => [];
}
