using DpsCluster.Queueing.Tests.Simulation.Means;
using DpsCluster.Queueing.Tests.Simulation.Paths;

namespace DpsCluster.Queueing.Tests.Simulation;

/// <summary>
/// A rare class of short, heavily weighted jobs is delayed a little all the time and much very seldom, so a sample's
/// variance looks settled long before it is.
/// </summary>
public class FavouredClassTests
{
    private const int Seeds = 60;

    [Theory]
    [InlineData(0.01, 0.001, 1000, 0.01)]
    [InlineData(0.05, 0.01, 1000, 0.01)]
    [InlineData(1e-5, 0.01, 10, 1)]
    public void The_jump_chain_covers_its_mean(double load, double share, double weight, double size)
    {
        var model = Model(load, share, weight, size);
        double truth = MeanRuns.Truth(model)[1];
        var estimates = Enumerable.Range(0, Seeds).Select(seed => MeanRuns.Experiment(model).Run(0.1, seed: seed)[1]);
        Assert.InRange(estimates.Count(estimate => estimate.Low <= truth && truth <= estimate.High), 0.85 * Seeds, Seeds);
    }

    [Theory]
    [InlineData(0.01, 0.2, 1000)]
    [InlineData(0.1, 0.01, 1e4)]
    public void Tagged_jobs_cover_its_time_given_the_size(double load, double share, double weight)
    {
        var model = Model(load, share, weight, 0.01);
        var query = new Query(Metric.SojournGivenSize, 1, 0.01);
        Assert.InRange(PathRuns.Coverage(model, query, model.Value("exact", query), 0.01, Seeds), 0.85, 1);
    }

    [Fact]
    public void A_tail_that_the_model_fixes_keeps_every_digit() => Assert.Equal(
        Math.Exp(-1),
        PathRuns.Plan(new DpsModel([new(0.5, Exp(1))], limit: 1), new Query(Metric.SojournTail, 0, 1)).Answers[0].Value);

    private static DpsModel Model(double load, double share, double weight, double size) =>
        new([new(load, Exp(1)), new(load * share, Exp(size), weight)]);
}
