using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A model of <c>type: eager_tolerant</c>.</summary>
/// <param name="policy">Gives the number of an <see cref="EagerPolicy"/>.</param>
internal sealed class EagerTolerantTemplate(
    Expression policy, Expression limit, Expression admit, Expression admitIdle, ClassTemplate eager, ClassTemplate tolerant)
    : ModelTemplate([eager.Name, tolerant.Name])
{
    public override QueueModel Build(ReadOnlySpan<double> coordinates) => new EagerTolerantModel(
        (EagerPolicy)policy.Evaluate(coordinates),
        Whole.Between("limit", limit.Evaluate(coordinates), 1, Limits.AdmissionLimit),
        admit.Evaluate(coordinates),
        admitIdle.Evaluate(coordinates),
        eager.Evaluate(coordinates).ToClass(),
        tolerant.Evaluate(coordinates).ToClass());
}
