namespace DpsCluster.Queueing.Exact;

/// <summary>Means for any size laws, weights and batches, from the renewal equations in virtual time.</summary>
internal sealed class RenewalSolver : IExactSolver
{
    public void Solve(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model is not DpsModel { Limit: null } queue)
        {
            return;
        }

        Point? point = null;
        for (int i = 0; i < queries.Length; i++)
        {
            if (answers[i].Status == Status.Unsupported && queries[i].Metric is Metric.MeanJobs or Metric.MeanSojourn
                or Metric.FlowThroughput or Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile)
            {
                answers[i] = (point ??= new Point(queue, cancel)).Reply(queries[i]);
            }
        }
    }

    private sealed class Point(DpsModel model, CancellationToken cancel)
    {
        private readonly QueueSpectrum _spectrum = new(model, order: null);
        private readonly Dictionary<(int Class, double? Size), Answer> _sojourns = [];

        public Answer Reply(Query query)
        {
            double? size = query.GivenSize(model);
            double rate = query.IsOverall ? model.Rate : model.Classes[query.Class].Rate;
            if (query.Metric == Metric.MeanJobs && rate == 0)
            {
                return Answer.Ok(0);
            }

            Answer sojourn = query.IsOverall
                ? Overall.Mix([.. model.Classes.Select(jobClass => jobClass.Rate)], k => Sojourn(k, size))
                : Sojourn(query.Class, size);
            return query.Metric switch
            {
                Metric.MeanJobs => sojourn with { Value = rate * sojourn.Value },
                Metric.FlowThroughput => sojourn with { Value = model.Classes[query.Class].Size.Mean / sojourn.Value },
                _ => sojourn,
            };
        }

        private Answer Sojourn(int jobClass, double? size) => _sojourns.TryGetValue((jobClass, size), out var known)
            ? known
            : _sojourns[(jobClass, size)] = SojournIntegral.Solve(_spectrum, jobClass, size, cancel);
    }
}
