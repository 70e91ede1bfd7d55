namespace DpsCluster.Queueing.Tests.Approximations;

public class PriorityTests
{
    [Fact]
    public void The_error_falls_as_the_ratio_of_the_weights_with_batches_and_ties()
    {
        var random = new Random(1);
        foreach (var model in new RandomModels { Sizes = SizeKind.Exponential, Classes = (2, 6) }.Take(60, seed: 1))
        {
            int[] ranks = [0, 1, .. model.Classes.Skip(2).Select(_ => random.Next(3))];
            double Error(double gap) =>
                RandomModels.Change(model, weight: k => Math.Pow(gap, ranks[k])).WorstError(
                    "priority", model.Each(Metric.MeanJobs));

            Assert.Equal(1, Math.Log2(Error(1e6) / Error(2e6)), 0.01);
        }
    }

    [Fact]
    public void What_lies_outside_its_assumptions_is_refused()
    {
        var job = Loaded(0.3, Exponential.FromMean(1));

        new DpsModel([job], limit: 4).Refused("priority", new Query(Metric.MeanJobs, 0), "no limit");
        new DpsModel([job]).Refused("priority", new Query(Metric.JobsPmf, 0, 0), "not this metric");
        new DpsModel([job, Loaded(0.3, Erlang.FromMean(2, 1))]).Refused("priority", new Query(Metric.MeanJobs, 0), "exponential");
    }
}
