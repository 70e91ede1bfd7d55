using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Pre-emptive priority in order of weight, largest first, for exponential sizes (van Kessel et al. 2005, figure 2). It is
/// the <see cref="FayolleSystem"/> with unequal weights moved infinitely far apart, so classes of one weight still share.
/// </summary>
internal sealed class Priority() : Formula<DpsModel>("priority", MethodKind.Approximation, revision: 1)
{
    protected override string? Refusal(DpsModel model) =>
        Assumptions.NoLimit(model) ?? (model.HasExponentialSizes ? null : "priority needs exponential sizes");

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        answers.Fill(Answer.Unsupported("priority gives means, not this metric"));
        SojournMetrics.FillMeans(model, Sojourns(model, cancel), queries, answers);
    }

    private static double[] Sojourns(DpsModel model, CancellationToken cancel)
    {
        var classes = model.Classes;
        double[] sojourns = new double[classes.Length];
        double idle = 1, workAbove = 0;
        foreach (var peers in Enumerable.Range(0, classes.Length).GroupBy(k => classes[k].Weight).OrderByDescending(g => g.Key))
        {
            int[] level = [.. peers];
            double[] loads = Array.ConvertAll(level, k => classes[k].Load);
            double[] times = Array.ConvertAll(level, k => workAbove + WithinBatch(model, k));
            idle -= loads.Sum();
            FayolleSystem.Solve(Array.ConvertAll(level, k => 1 / classes[k].Size.Mean), loads, idle, times, cancel);
            for (int i = 0; i < level.Length; i++)
            {
                sojourns[level[i]] = times[i];
                workAbove += loads[i] * times[i];
            }
        }

        return sojourns;
    }

    /// <summary>A job's own size, and the service that the rest of its batch gets before it leaves.</summary>
    private static double WithinBatch(DpsModel model, int jobClass)
    {
        var own = model.Classes[jobClass];
        double time = own.Size.Mean;
        for (int j = 0; j < model.Classes.Length; j++)
        {
            double weight = model.Classes[j].Weight, mean = model.Classes[j].Size.Mean;
            double leavesFirst = weight > own.Weight ? 1 : weight < own.Weight ? 0 : own.Size.Mean / (own.Size.Mean + mean);
            time += model.Companions(jobClass, j) * mean * leavesFirst;
        }

        return time;
    }
}
