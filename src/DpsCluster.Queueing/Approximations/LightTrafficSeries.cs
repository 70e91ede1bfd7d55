using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// One model's light-traffic polynomials, each by the cheapest technique that covers it, and each computed once.
/// </summary>
internal sealed class LightTrafficSeries(DpsModel model, int order, CancellationToken cancel)
{
    private readonly Dictionary<(int Class, double? Size), Answer> _known = [];

    private readonly Lazy<LightTrafficPhases?> _phases = new(
        () => PhaseSpace.Of(model, cancel, out _) is { } space ? new LightTrafficPhases(space, order, cancel) : null,
        LazyThreadSafetyMode.None);

    /// <summary>A class's mean sojourn time: given its size, or over all sizes if that is null.</summary>
    public Answer Sojourn(int jobClass, double? size)
    {
        if (!_known.TryGetValue((jobClass, size), out var answer))
        {
            _known[(jobClass, size)] = answer = Compute(jobClass, size);
        }

        return answer;
    }

    private Answer Compute(int jobClass, double? size)
    {
        if (model.HasSingleArrivals && model.HasEqualWeights)
        {
            double load = model.Load;
            return Answer.Ok((size ?? model.Classes[jobClass].Size.Mean) * (order == 1 ? 1 + load : 1 + load + load * load));
        }

        bool hasClosedForm = order == 1 && model.HasSingleArrivals;
        if (hasClosedForm && size is { } given)
        {
            return Answer.Ok(LightTrafficFirstOrder.GivenSize(model, jobClass, given));
        }

        if (_phases.Value?.Sojourn(jobClass, size) is { } sojourn)
        {
            return Answer.Ok(sojourn);
        }

        return hasClosedForm
            ? LightTrafficFirstOrder.Mean(model, jobClass, cancel)
            : RenewalSeries.Sojourn(model, jobClass, size, order, cancel);
    }
}
