namespace DpsCluster.Queueing.Exact;

/// <summary>Means for any size laws, weights and batches, from the renewal equations in virtual time.</summary>
internal sealed class RenewalSolver : IExactSolver<DpsModel>
{
    public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model.Limit is not null)
        {
            return;
        }

        Func<int, double?, Answer>? sojourn = null;
        for (int i = 0; i < queries.Length; i++)
        {
            Metric metric = queries[i].Metric;
            if (answers[i].Status == Status.Unsupported && (metric.IsMean() || metric.IsGivenSize()))
            {
                answers[i] = SojournMetrics.Of(model, queries[i], sojourn ??= Sojourns(model, cancel));
            }
            else if (answers[i].Status == Status.Unsupported && metric == Metric.MeanSlowdown)
            {
                answers[i] = SojournMetrics.Slowdown(model, queries[i].Class, sojourn ??= Sojourns(model, cancel), cancel);
            }
        }
    }

    /// <summary>A class's mean sojourn time, given a size or not, each computed once.</summary>
    private static Func<int, double?, Answer> Sojourns(DpsModel model, CancellationToken cancel)
    {
        var spectrum = new QueueSpectrum(model, order: null);
        Dictionary<(int Class, double? Size), Answer> known = [];
        return (k, size) => known.TryGetValue((k, size), out var answer)
            ? answer
            : known[(k, size)] = SojournIntegral.Solve(spectrum, k, size, cancel);
    }
}
