using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

public class IntervalCoverageTests
{
    private static readonly Dictionary<string, (QueueModel Model, Query Query, double Truth)> Cases = new()
    {
        ["time average"] = (LimitedBatches(1.3, 12), new(MeanJobs, 1), 1.285734303),
        ["seldom event"] = (JointBatches(0.5), new(JobsTail, 1, 5), 0.02987575954),
        ["sojourn tail"] = (TwoWeights(), new(SojournTail, 0, 15), 0.1376060332),
        ["quantile"] = (TwoWeights(), new(SojournQuantile, 1, 0.99), 13.66128338),
        ["given size"] = (JointBatches(0.5), new(SojournGivenSize, 1, 2), 7.048015599),
        ["crowded"] = (new DpsModel([Loaded(2, Erlang.FromMean(2, 1))], limit: 8), new(JobsPmf, 0, 4), ProductForm(2, 8, 4)),
        ["tolerant"] = (Shared(), new(MeanSojourn, Tolerant), 0.5666477204),
    };

    public static TheoryData<string> Kinds => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Speed", "Slow")]
    public void Intervals_that_stop_at_a_tenth_hold_the_truth(string kind)
    {
        // Three standard errors below 0.95.
        var (model, query, truth) = Cases[kind];
        Assert.InRange(Coverage(model, query, truth, precision: 0.1, seeds: 120), 0.89, 1);
    }
}
