using DpsCluster.Queueing.Simulation.Means;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Plans the simulation of the mean metrics of a DPS queue with no limit.</summary>
internal static class MeanExperiments
{
    public static List<Experiment> Plan(
        DpsModel model, ReadOnlySpan<Query> queries, IReadOnlyList<int> indexes, bool controlVariates, Span<Answer> answers)
    {
        List<int> simulated = [];
        List<Query> asked = [];
        foreach (int index in indexes)
        {
            var query = queries[index];
            if (query.IsOverall || model.Classes[query.Class].Rate > 0)
            {
                simulated.Add(index);
                asked.Add(query);
            }
            else
            {
                answers[index] = query.Metric == Metric.MeanJobs
                    ? Answer.Ok(0)
                    : Answer.Unsupported("the class has no arrivals, so there is no job of it to observe");
            }
        }

        return simulated.Count == 0 ? [] : [new MeanExperiment(model, [.. simulated], [.. asked], controlVariates)];
    }
}
