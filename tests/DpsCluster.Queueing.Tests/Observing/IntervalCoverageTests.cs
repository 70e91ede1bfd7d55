using DpsCluster.Queueing.Simulation.Observing;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Observing.Witness;

namespace DpsCluster.Queueing.Tests.Observing;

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
    public void Intervals_that_stop_at_a_tenth_hold_the_truth(string kind)
    {
        // Three standard errors below 0.95.
        var (model, query, truth) = Cases[kind];
        Assert.InRange(Coverage(model, query, truth, precision: 0.1, seeds: 120), 0.89, 1);
    }

    [Fact]
    public void Merged_sums_are_those_of_one_run()
    {
        var random = new Random(1);
        double[] whole = new double[RatioSums.Length], first = [.. whole], second = [.. whole];
        List<(double Y, double T)> blocks = [];
        for (int i = 0; i < 400; i++)
        {
            double t = 1 + 9 * random.NextDouble(), y = t * (1e6 + random.NextDouble());
            blocks.Add((y, t));
            RatioSums.Add(whole, y, t);
            RatioSums.Add(i < 100 ? first : second, y, t);
        }

        RatioSums.Merge(first, second);
        double time = blocks.Sum(block => block.T), ratio = blocks.Sum(block => block.Y) / time;
        double error = Math.Sqrt(blocks.Sum(block => Math.Pow(block.Y - ratio * block.T, 2))) / time;
        RatioSummary merged = RatioSums.Summarize(first, 0.95), direct = RatioSums.Summarize(whole, 0.95);
        Assert.Equal(ratio, merged.Value, 1e-8);
        Assert.Equal(direct.Spread, merged.Spread, 1e-9);
        Assert.InRange(merged.Spread / error, 1.96, 2);
    }
}
