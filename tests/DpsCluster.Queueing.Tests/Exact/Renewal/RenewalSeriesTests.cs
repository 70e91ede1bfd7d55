using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

public class RenewalSeriesTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void It_matches_the_expansion_for_phase_type_sizes(int order)
    {
        foreach (var model in new RandomModels { Classes = (1, 3), WeightSpread = 1000 }.Take(8, seed: 2))
        {
            foreach (var query in model.Sojourns())
            {
                double expected = model.Value($"light_traffic_{order}", query);
                Near(expected, Series(model, query.Class, query.GivenSize(model), order), 1e-8);
            }
        }
    }

    /// <summary>One class of size b in batches of n has S = n b / (1 − ρ).</summary>
    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.9)]
    public void Deterministic_batches_give_the_geometric_series(double load)
    {
        DpsModel model = new([Loaded(load, Deterministic.FromMean(2), 3, new FixedBatch(4))]);
        Near(8 * (1 + load), Series(model, 0, null, 1), 1e-8);
        Near(2 * (1 + load + load * load), Series(model, 0, 0.5, 2), 1e-8);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, null)]
    [InlineData(1, 3.0)]
    [InlineData(2, 3.0)]
    public void Halving_the_load_divides_the_remainder_as_the_order_says(int order, double? size)
    {
        var model = DpsModel.WithJointBatches(
            [(Lomax.FromMean(1.8, 2), 1), (Uniform.FromBounds(1, 2), 4)], [new(1, [2, 1]), new(1, [0, 1])]);
        double Remainder(DpsModel light) =>
            light.Exact(size is null ? Metric.MeanSojourn : Metric.SojournGivenSize, 0, size ?? 0)
            - Series(light, 0, size, order);

        Near(2 << order, Remainder(RandomModels.AtLoad(model, 0.04)) / Remainder(RandomModels.AtLoad(model, 0.02)), 0.03);
    }

    private static double Series(DpsModel model, int jobClass, double? size, int order)
    {
        Answer answer = RenewalSeries.Sojourn(model, jobClass, size, order, CancellationToken.None);
        Assert.Equal(Status.Ok, answer.Status);
        return answer.Value;
    }
}
