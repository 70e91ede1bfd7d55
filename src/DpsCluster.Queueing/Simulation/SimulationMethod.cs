namespace DpsCluster.Queueing.Simulation;

/// <summary>The <c>simulation</c> method: it shares a point's queries out among experiments.</summary>
/// <remarks>Its own revision stays 1: each kind of experiment has one of its own.</remarks>
internal sealed class SimulationMethod() : Method("simulation", MethodKind.Simulation, revision: 1)
{
    public override IEnumerable<Revision> Revisions => [.. base.Revisions, .. ExperimentRevisions.All];

    /// <summary>
    /// Simulates a stable model on this thread. A value that the model fixes has an interval of no width, and an interval
    /// that a row would not show has ends that are NaN.
    /// </summary>
    public static (Answer Answer, double Low, double High)[] Run(
        QueueModel model, ReadOnlySpan<Query> queries, SimulationSettings settings, long seed, CancellationToken cancel)
    {
        var answers = new Answer[queries.Length];
        var experiments = Plan(model, queries, settings, answers);
        var results = Array.ConvertAll(
            answers, answer => answer.HasValue ? (answer, answer.Value, answer.Value) : (answer, double.NaN, double.NaN));
        foreach (var experiment in experiments)
        {
            var run = new SimulationRun(experiment, settings.Confidence, settings.JobLimit);
            foreach (var (i, estimate) in run.RunUntil(settings.Target, seed, cancel).Estimates.ToArray().Index())
            {
                results[experiment.QueryIndexes[i]] = estimate.HasInterval
                    ? (settings.Judge(estimate), estimate.Low, estimate.High)
                    : (settings.Judge(estimate), double.NaN, double.NaN);
            }
        }

        return results;
    }

    /// <summary>
    /// The experiments that answer queries about a stable model. A query that needs none, because the model fixes its
    /// value or simulation cannot answer it, gets its answer at once.
    /// </summary>
    public static List<Experiment> Plan(
        QueueModel model, ReadOnlySpan<Query> queries, SimulationSettings settings, Span<Answer> answers)
    {
        List<Experiment> experiments = [];
        List<int> means = [], others = [];
        for (int i = 0; i < queries.Length; i++)
        {
            bool isMean = queries[i].Metric is Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput;
            (isMean && model is DpsModel { Limit: null } ? means : others).Add(i);
        }

        if (means.Count > 0 && MeanExperiment.Plan((DpsModel)model, queries, means, settings, answers) is { } kernel)
        {
            experiments.Add(kernel);
        }

        if (others.Count > 0)
        {
            experiments.AddRange(PathExperiments.Plan(model, queries, others, settings.ControlVariates, answers));
        }

        return experiments;
    }
}
