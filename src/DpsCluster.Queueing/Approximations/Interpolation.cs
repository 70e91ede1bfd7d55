namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The light-traffic polynomial of order n plus c_k ρⁿ⁺¹ / (1 − ρ), where c_k is the heavy-traffic limit of (1 − ρ) S_k
/// (Izagirre et al. 2016, proposition 4.1).
/// </summary>
internal sealed class Interpolation(string name, int order) : Formula(name, MethodKind.Approximation, revision: 2)
{
    public override void Evaluate(QueueModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (model is not DpsModel { Limit: null } dps)
        {
            answers.Fill(Answer.Unsupported(Assumptions.NoLimit));
        }
        else if (!HeavyTraffic.TryLimitWeight(dps, out double limitWeight))
        {
            answers.Fill(Answer.Unsupported(Assumptions.FiniteVariance));
        }
        else
        {
            double load = dps.Load, power = order == 1 ? load * load : load * load * load;
            LightTraffic.Fill(dps, order, limitWeight * power / (1 - load), queries, answers, cancel);
        }
    }
}
