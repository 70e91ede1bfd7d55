using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Moments;

public class AgainstSimulationTests
{
    /// <summary>So high that all of some 300 values should lie inside their intervals.</summary>
    private const double Confidence = 0.99999;

    private const double Precision = 0.06;

    private static readonly RandomModels Models = new() { Classes = (2, 3), Load = (0.2, 0.75), SizeSpread = 4 };

    [Theory]
    [InlineData(nameof(Metric.MeanJobs), 0)]
    [InlineData(nameof(Metric.MeanSojourn), 0)]
    [InlineData(nameof(Metric.FlowThroughput), 0)]
    [InlineData(nameof(Metric.JobsSecondMoment), 0)]
    [InlineData(nameof(Metric.SojournGivenSize), 1.5)]
    [InlineData(nameof(Metric.SojournGivenSizeQuantile), 0.9)]
    [Trait("Speed", "Slow")]
    public void Exact_values_of_random_models_lie_within_the_intervals(string name, double at)
    {
        var metric = MetricInfo.Of(Enum.Parse<Metric>(name));
        var plainSharing = Models with { Sizes = SizeKind.General, Arrivals = ArrivalKind.Single, WeightSpread = 1 };
        foreach (var model in Models.Take(12, seed: 1).Concat(plainSharing.Take(3, seed: 2)))
        {
            Query[] queries =
            [
                .. model.Each(metric.Metric, at),
                .. metric.Overall ? [new Query(metric.Metric, Query.AllClasses, at)] : Array.Empty<Query>(),
            ];
            var experiments =
                SimulationMethod.Plan(model, queries, new() { ControlVariates = false }, new Answer[queries.Length]);
            Assert.Equal(queries.Length, experiments.Sum(experiment => experiment.QueryIndexes.Length));
            foreach (var experiment in experiments)
            {
                var run = new SimulationRun(experiment, Confidence, jobLimit: 100_000_000).RunUntil(Precision, seed: 1, default);
                Assert.True(run.Meets(Precision));
                foreach (var (i, index) in experiment.QueryIndexes.Index())
                {
                    Assert.InRange(model.Value("exact", queries[index]), run.Estimates[i].Low, run.Estimates[i].High);
                }
            }
        }
    }
}
