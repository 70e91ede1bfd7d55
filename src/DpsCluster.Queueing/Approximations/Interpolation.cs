namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The light-traffic polynomial of order n plus c_k ρⁿ⁺¹ / (1 − ρ), where c_k is the heavy-traffic limit of (1 − ρ) S_k
/// (Izagirre et al. 2016, proposition 4.1).
/// </summary>
internal sealed class Interpolation(string name, int order) : Formula<DpsModel>(name, MethodKind.Approximation, revision: 2)
{
    protected override string? Refusal(DpsModel model) => Assumptions.NoLimit(model);

    protected override void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        if (!HeavyTraffic.TryLimitWeight(model, out double limitWeight))
        {
            answers.Fill(Answer.Unsupported(Assumptions.FiniteVariance));
        }
        else
        {
            double load = model.Load, power = order == 1 ? load * load : load * load * load;
            LightTraffic.Fill(model, order, limitWeight * power / (1 - load), queries, answers, cancel);
        }
    }
}
