namespace DpsCluster.Queueing.Tests.Chains;

public class ProductFormTests
{
    private static DpsModel Mixed(double load, int? limit) =>
        new([Loaded(load / 4, Deterministic.FromMean(2)), Loaded(3 * load / 4, Lomax.FromMean(1.5, 10))], limit);

    [Theory]
    [InlineData(1, 9, 0.1, 4.5)]
    [InlineData(2, 2, 4 / 7.0, 10 / 7.0)]
    [InlineData(1e-9, 3, 1e-27 * (1 - 1e-9), 1e-9 * (1 + 1e-9))]
    [InlineData(1e9, 1_000_000, 1 - 1e-9, 1e6 - 1e-9)]
    [InlineData(1, 1_000_000, 1 / 1_000_001.0, 5e5)]
    public void Blocking_and_mean_jobs_follow_the_truncated_geometric_law(double load, int limit, double full, double jobs) =>
        AllNear([full, jobs], Product.Values(Mixed(load, limit), new(Metric.Blocking, 0), new(Metric.MeanJobs, All)), 1e-10);

    [Theory]
    [InlineData(0.7)]
    [InlineData(0.999)]
    public void A_limit_out_of_reach_changes_nothing(double load)
    {
        Query[] queries =
        [
            new(Metric.MeanSojourn, All), new(Metric.JobsSecondMoment, 1), new(Metric.JobsPmf, 0, 7),
            new(Metric.JobsTail, 1, 200), Query.JointPmf([3, 11]), new(Metric.SojournGivenSizeQuantile, 1, 0.9),
        ];

        AllNear(Product.Values(Mixed(load, null), queries), Product.Values(Mixed(load, 100_000), queries), 1e-9);
    }

    [Fact]
    public void With_one_place_a_job_stays_for_its_own_size_whatever_the_weights()
    {
        var law = Lomax.FromMean(2.5, 3);
        var model = new DpsModel([Loaded(2, law, weight: 7), Loaded(1, Exp(1))], limit: 1);

        Near(law.Tail(40), model.Exact(Metric.SojournTail, 0, 40), 1e-15);
        Near(0.75, model.Exact(Metric.Blocking, All), 1e-15);
    }

    [Fact]
    public void Counts_beyond_the_limit_and_of_a_class_with_no_arrivals_have_no_probability()
    {
        var model = new DpsModel([Loaded(0.5, Exp(1)), Loaded(0, Exp(2))], limit: 4);

        Assert.Equal(
            [0, 0, 0, 0, 0],
            Product.Values(
                model,
                new(Metric.JobsPmf, 0, 2e9),
                new(Metric.JobsTail, 0, 4),
                new(Metric.JobsTail, 1, 0),
                Query.JointPmf([1, 1]),
                Query.JointPmf([int.MaxValue, int.MaxValue])));
    }

    [Fact]
    public void Simulation_agrees_for_sizes_that_are_not_phase_type()
    {
        var models = new RandomModels
        {
            Sizes = SizeKind.General,
            Arrivals = ArrivalKind.Single,
            WeightSpread = 1,
            Limit = 4,
            Load = (0.7, 1.4),
        };
        foreach (var model in models.Take(5, seed: 1))
        {
            SimulationAgrees(
                model,
                new(Metric.MeanSojourn, 0),
                new(Metric.Blocking, All),
                new(Metric.JobsPmf, 0, 1),
                new(Metric.SojournGivenSize, 0, 1));
        }
    }
}
