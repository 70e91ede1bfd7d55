using System.Runtime.CompilerServices;
using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The Taylor polynomial of the sojourn time in the load, with shares and batch laws fixed (Izagirre et al. 2016,
/// section 3 and appendix B). Counts follow by Little's law.
/// </summary>
/// <param name="order">1 or 2.</param>
internal sealed class LightTraffic(string name, int order) : Formula<DpsModel>(name, MethodKind.Approximation, revision: 2)
{
    protected override string? Refusal(DpsModel model) => Assumptions.NoLimit(model);

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
        Fill(model, order, 0, queries, answers, cancel);

    /// <summary>
    /// Answers with the polynomial plus addedWeight · b / g_k: the delay from that much more weight on the server.
    /// </summary>
    [SkipLocalsInit]
    public static void Fill(
        DpsModel model, int order, double addedWeight, ReadOnlySpan<Query> queries, Span<Answer> answers,
        CancellationToken cancel)
    {
        int phases = ExponentialMixture.CountPhases(model);
        if (phases > 0)
        {
            using var scratch = new Scratch(stackalloc double[SojournMetrics.StackClasses], model.Classes.Length);
            var sojourns = scratch.Values;
            ExponentialMixture.LightTraffic(model, phases, order, sojourns);
            for (int k = 0; k < sojourns.Length; k++)
            {
                sojourns[k] += addedWeight * model.Classes[k].Size.Mean / model.Classes[k].Weight;
            }

            if (!SojournMetrics.FillMeans(model, sojourns, queries, answers))
            {
                return;
            }
        }

        FillRest(model, order, addedWeight, queries, answers, cancel);
    }

    private static void FillRest(
        DpsModel model, int order, double addedWeight, ReadOnlySpan<Query> queries, Span<Answer> answers,
        CancellationToken cancel)
    {
        var series = new LightTrafficSeries(model, order, cancel);
        for (int i = 0; i < queries.Length; i++)
        {
            if (answers[i].Status == Status.Unsupported)
            {
                answers[i] = queries[i].Metric.IsMean() || queries[i].Metric.IsGivenSize()
                    ? SojournMetrics.Of(model, queries[i], Sojourn)
                    : Answer.Unsupported("this approximation gives means and sojourn times given the size, not this metric");
            }
        }

        Answer Sojourn(int k, double? size)
        {
            var light = series.Sojourn(k, size);
            double virtualTime = (size ?? model.Classes[k].Size.Mean) / model.Classes[k].Weight;
            return light with { Value = light.Value + addedWeight * virtualTime };
        }
    }
}
