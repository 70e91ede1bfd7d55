using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

public class SimulationAgreementTests
{
    /// <summary>
    /// Some sixty intervals at 99.99% all hold a right value with probability over 99%. The runs are long, since the skew of a
    /// short one matters that far into the tail.
    /// </summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void Exact_means_lie_within_the_simulated_intervals()
    {
        var models = new RandomModels { Sizes = SizeKind.General, Classes = (2, 3), Load = (0.3, 0.8) }.Take(25, seed: 1);
        foreach (var model in models.Where(model => !model.HasPhaseTypeSizes))
        {
            AssertAgreement(model, model.Each(Metric.MeanSojourn), precision: 0.005);
        }
    }

    [Fact]
    public void Exact_times_given_the_size_lie_within_the_simulated_intervals()
    {
        DpsModel model = new(
        [
            Loaded(0.4, Empirical.FromValues([0, 0.5, 1, 6]), 1, new GeometricBatch(2)),
            Loaded(0.3, Weibull.FromMean(0.7, 1), 5),
        ]);
        AssertAgreement(model, [new(Metric.SojournGivenSize, 0, 0.7), new(Metric.SojournGivenSize, 1, 4)], precision: 0.02);
    }

    private static void AssertAgreement(DpsModel model, Query[] queries, double precision)
    {
        var experiments = SimulationMethod.Plan(model, queries, new SimulationSettings(), new Answer[queries.Length]);
        Assert.Equal(queries.Length, experiments.Sum(experiment => experiment.QueryIndexes.Length));
        foreach (var experiment in experiments)
        {
            var run = new SimulationRun(experiment, confidence: 0.9999, jobLimit: 100_000_000);
            Assert.True(run.RunUntil(precision, seed: 1, CancellationToken.None).Meets(precision));
            foreach ((Estimate estimate, int index) in run.Estimates.ToArray().Zip(experiment.QueryIndexes))
            {
                Assert.InRange(model.Value("exact", queries[index]), estimate.Low, estimate.High);
            }
        }
    }
}
