using DpsCluster.Queueing.Approximations;

namespace DpsCluster.Queueing.Tests.Approximations;

public class TrafficLimitTests
{
    private static readonly RandomModels Unequal = new() { Classes = (2, 4) };

    [Theory]
    [InlineData("light_traffic_1", 2)]
    [InlineData("light_traffic_2", 3)]
    [InlineData("interpolation", 2)]
    [InlineData("interpolation_3", 3)]
    public void In_light_traffic_the_error_falls_at_the_order_claimed(string method, int order)
    {
        foreach (var model in Unequal.Take(40, seed: 1))
        {
            double Error(double load) => RandomModels.AtLoad(model, load).WorstError(method, model.Sojourns());

            Assert.Equal(order, Math.Log2(Error(2e-3) / Error(1e-3)), 0.05);
        }
    }

    [Theory]
    [InlineData("heavy_traffic")]
    [InlineData("interpolation")]
    [InlineData("interpolation_3")]
    public void In_heavy_traffic_the_relative_error_falls_as_the_idle_share(string method)
    {
        foreach (var model in Unequal.Take(40, seed: 2))
        {
            Query[] queries =
            [
                .. model.Sojourns(), .. model.Each(Metric.MeanJobs), .. model.Each(Metric.FlowThroughput),
                new(Metric.MeanSojourn, All),
                .. method == "heavy_traffic" ? model.Each(Metric.JobsSecondMoment) : [],
            ];
            double Error(double idle) => RandomModels.AtLoad(model, 1 - idle).WorstError(method, queries);

            Assert.Equal(1, Math.Log2(Error(2e-6) / Error(1e-6)), 0.01);
        }
    }

    [Theory]
    [InlineData("interpolation")]
    [InlineData("interpolation_3")]
    public void The_interpolation_is_exact_for_plain_sharing(string method)
    {
        foreach (var model in new RandomModels { Sizes = SizeKind.General, Arrivals = ArrivalKind.Single, WeightSpread = 1 }
            .Take(30, seed: 3))
        {
            Assert.InRange(model.WorstError(method, model.Sojourns()), 0, 1e-14);
        }
    }

    [Fact]
    public void The_first_order_quadrature_agrees_with_the_phase_equations()
    {
        foreach (var model in (Unequal with { Arrivals = ArrivalKind.Single, WeightSpread = 1e6, SizeSpread = 1e6 })
            .Take(30, seed: 4))
        {
            Assert.All(model.Each(Metric.MeanSojourn), query => Near(
                model.Value("light_traffic_1", query), LightTrafficFirstOrder.Mean(model, query.Class, default).Value, 1e-9));
        }
    }

    /// <summary>
    /// Two laws of the same shape α with scales in the ratio of the weights: the integral is (scale/(α−1)) scale/(2α−2).
    /// </summary>
    [Theory]
    [InlineData(1.01)]
    [InlineData(1.5)]
    [InlineData(8)]
    public void The_first_order_quadrature_follows_power_tails_to_their_end(double shape)
    {
        var model = new DpsModel([Loaded(0.2, Lomax.FromScale(shape, 1)), Loaded(0.3, Lomax.FromScale(shape, 4), 4)]);

        Near(1.5 / (shape - 1) + 0.3 * 0.75 * 4 / (2 * shape - 2), model.Value("light_traffic_1", Metric.MeanSojourn, 0), 1e-9);
    }

    [Fact]
    public void The_first_order_mean_is_the_average_over_sizes_with_atoms_and_corners()
    {
        var model = new DpsModel(
        [
            Loaded(0.2, Uniform.FromBounds(1, 3)),
            Loaded(0.2, Empirical.FromValues([0, 0.5, 0.5, 6]), 3),
            Loaded(0.2, Pareto.FromMin(2.5, 1), 0.5),
            Loaded(0.1, Gamma.FromMeanAndScv(2, 1e-4), 2),
        ]);
        double Given(int k, double size) => model.Value("light_traffic_1", Metric.SojournGivenSize, k, size);
        double average = Enumerable.Range(0, 4000).Average(i => Given(0, 1 + (i + 0.5) / 2000));

        Near(average, model.Value("light_traffic_1", Metric.MeanSojourn, 0), 1e-8);
        Near(Given(1, 0.5) / 2 + Given(1, 6) / 4, model.Value("light_traffic_1", Metric.MeanSojourn, 1), 1e-13);
    }

    [Theory]
    [InlineData("heavy_traffic")]
    [InlineData("interpolation")]
    [InlineData("interpolation_3")]
    public void Infinite_variance_is_refused_with_the_reason(string method) =>
        new DpsModel([Loaded(0.2, Lomax.FromMean(2, 1)), Loaded(0.3, Exponential.FromMean(1), 4)])
            .Refused(method, new Query(Metric.MeanSojourn, 1), "infinite variance");

    [Theory]
    [InlineData("light_traffic_1")]
    [InlineData("heavy_traffic")]
    [InlineData("interpolation")]
    public void A_limit_and_other_metrics_are_refused(string method)
    {
        new DpsModel([Loaded(0.5, Exponential.FromMean(1))], limit: 3).Refused(method, new Query(Metric.MeanJobs, 0), "no limit");
        new DpsModel([Loaded(0.5, Exponential.FromMean(1))]).Refused(
            method, new Query(Metric.MeanSlowdown, 0), "not this metric");
    }

    [Fact]
    public void Heavy_traffic_counts_approach_the_geometric_law_of_plain_sharing()
    {
        var model = new DpsModel([Loaded(0.4, Deterministic.FromMean(2)), Loaded(0.5999, Exponential.FromMean(1))]);
        double ratio = 0.4 / 0.4001;

        Assert.All([0, 1_000, 10_000], jobs =>
        {
            Near(Math.Pow(ratio, jobs + 1), model.Value("heavy_traffic", Metric.JobsTail, 0, jobs), 1e-3);
            Near(Math.Pow(ratio, jobs) * (1 - ratio), model.Value("heavy_traffic", Metric.JobsPmf, 0, jobs), 1e-3);
        });
    }

    [Fact]
    public void The_heavy_traffic_joint_law_lies_on_a_line_and_has_the_right_marginals()
    {
        var model = new DpsModel(
            [Loaded(0.3, Exponential.FromMean(1), 2), Loaded(0.6, Exponential.FromMean(2)), Loaded(0, Exponential.FromMean(1))]);
        double Joint(int first, int second, int third = 0) =>
            model.Value("heavy_traffic", Query.JointPmf([first, second, third]));

        Near(model.Value("heavy_traffic", Metric.JobsPmf, 0, 3), Enumerable.Range(12, 4).Sum(second => Joint(3, second)), 1e-12);
        Assert.Equal([0, 0, 0], [Joint(3, 10), Joint(3, 17), Joint(3, 13, 1)]);
        Assert.Equal(
            [1, 0], [model.Value("heavy_traffic", Metric.JobsPmf, 2, 0), model.Value("heavy_traffic", Metric.JobsPmf, 2, 1)]);
    }
}
