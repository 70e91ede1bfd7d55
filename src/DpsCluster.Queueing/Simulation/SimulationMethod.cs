namespace DpsCluster.Queueing.Simulation;

/// <summary>The <c>simulation</c> method: it shares a point's queries out among experiments.</summary>
internal sealed class SimulationMethod() : Method("simulation", MethodKind.Simulation, revision: 1)
{
    /// <summary>
    /// The experiments that answer queries about a stable model. A query that needs none, because the model fixes its
    /// value or simulation cannot answer it, gets its answer at once.
    /// </summary>
    public static List<Experiment> Plan(QueueModel model, ReadOnlySpan<Query> queries, bool controlVariates, Span<Answer> answers)
    {
        List<Experiment> experiments = [];
        List<int> means = [], others = [];
        for (int i = 0; i < queries.Length; i++)
        {
            bool isMean = queries[i].Metric is Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput;
            (isMean && model is DpsModel { Limit: null } ? means : others).Add(i);
        }

        if (means.Count > 0)
        {
            experiments.AddRange(MeanExperiments.Plan((DpsModel)model, queries, means, controlVariates, answers));
        }

        if (others.Count > 0)
        {
            experiments.AddRange(ObservingExperiments.Plan(model, queries, others, answers));
        }

        return experiments;
    }
}
