namespace DpsCluster.Queueing.Simulation;

/// <summary>The <c>simulation</c> method: it shares a point's queries out among experiments.</summary>
/// <remarks>Its own revision stays 1: each kind of experiment has one of its own.</remarks>
/// <param name="ownSettings">For <see cref="Method.SolveAll"/>. A campaign passes its own to <see cref="Plan"/>.</param>
/// <param name="ownSeed">Likewise.</param>
internal sealed class SimulationMethod(SimulationSettings ownSettings, long ownSeed)
    : Method("simulation", MethodKind.Simulation, revision: 1)
{
    public const long DefaultSeed = 1;

    internal override IEnumerable<Revision> Revisions => [.. base.Revisions, .. ExperimentRevisions.All];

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
        if (model is LogModel)
        {
            answers.Fill(Answer.Unsupported("a log has nothing random in it: the method exact replays it"));
            return [];
        }

        // Each query goes to the least part of the model that decides it. The parts keep the order of their first queries.
        OrderedDictionary<(QueueModel Part, bool MayBeDps), List<int>> parts = [];
        for (int i = 0; i < queries.Length; i++)
        {
            var query = queries[i];
            if (KnownValues.Of(model, query) is { } known)
            {
                answers[i] = known;
            }
            else if ((model is ServerModel server ? server.PartFor(query.Class) : model) is { } part)
            {
                var key = (part, part is ServerModel && (query.IsOverall || part.Classes[query.Class].Rate > 0));
                parts.TryAdd(key, []);
                parts[key].Add(i);
            }
            else
            {
                answers[i] = KnownValues.NoArrivals;
            }
        }

        List<Experiment> experiments = [];
        foreach (var ((part, mayBeDps), indexes) in parts)
        {
            experiments.AddRange(
                PlanPart(mayBeDps ? ((ServerModel)part).AsDps() ?? part : part, queries, indexes, settings, answers));
        }

        return experiments;
    }

    private protected override QueryResult[] Compute(QueueModel model, Query[] queries, CancellationToken cancel) =>
        [.. Run(model, queries, ownSettings, ownSeed, cancel).Select(one => new QueryResult(one.Answer, one.Low, one.High))];

    private static List<Experiment> PlanPart(
        QueueModel model, ReadOnlySpan<Query> queries, List<int> indexes, SimulationSettings settings, Span<Answer> answers)
    {
        List<int> means = [], others = [];
        foreach (int i in indexes)
        {
            bool isMean = queries[i].Metric.IsMean();
            (isMean && model is DpsModel { Limit: null } ? means : others).Add(i);
        }

        var kernel = means.Count > 0 ? MeanExperiment.Plan((DpsModel)model, queries, means, settings, answers) : null;
        var paths = others.Count > 0 ? PathExperiments.Plan(model, queries, others, settings, answers) : [];
        return kernel is null ? paths : [kernel, .. paths];
    }
}
