using MathNet.Numerics.Distributions;

namespace DpsCluster.Queueing.Tests.Approximations;

public class TimeScaleTests
{
    private const string Method = "time_scale";

    private static readonly RandomModels Singly = new() { Arrivals = ArrivalKind.Single, Classes = (2, 4) };

    [Fact]
    public void The_error_falls_as_the_ratio_of_the_time_scales()
    {
        foreach (var model in Singly.Take(30, seed: 1))
        {
            double Error(double gap)
            {
                var apart = new DpsModel(
                    [.. model.Classes.Select((c, k) => Loaded(c.Load, Erlang.FromMean(k + 1, Math.Pow(gap, -k)), c.Weight))]);
                return apart.WorstError(Method, [.. apart.Each(Metric.MeanJobs), .. apart.Each(Metric.JobsSecondMoment)]);
            }

            Assert.Equal(1, Math.Log2(Error(1e6) / Error(2e6)), 0.01);
        }
    }

    [Fact]
    public void The_masses_have_the_mean_and_second_moment_of_the_closed_forms()
    {
        foreach (var model in (Singly with { Load = (0.1, 0.5), WeightSpread = 4 }).Take(6, seed: 2))
        {
            for (int k = 0; k < model.Classes.Length; k++)
            {
                double[] masses = [.. Enumerable.Range(0, 90).Select(n => model.Value(Method, Metric.JobsPmf, k, n))];

                Near(1, masses.Sum(), 1e-12);
                Near(model.Value(Method, Metric.MeanJobs, k), masses.Index().Sum(n => n.Index * n.Item), 1e-11);
                Near(model.Value(Method, Metric.JobsSecondMoment, k), masses.Index().Sum(n => n.Index * n.Index * n.Item), 1e-9);
                Near(masses[3..].Sum(), model.Value(Method, Metric.JobsTail, k, 2), 1e-9);
            }
        }
    }

    [Theory]
    [InlineData(0.4, 0.5, 0)]
    [InlineData(0.4, 2.5, 7)]
    [InlineData(0.4, 0.5, 300)]
    [InlineData(0.4, 3000, 1300)]
    [InlineData(1e-12, 3000, 100)]
    public void Mice_are_negative_binomial_beside_a_geometric_number_of_elephants(double slowLoad, double weight, int jobs)
    {
        var model = new DpsModel([Loaded(slowLoad, Lomax.FromMean(1.5, 100), weight), Loaded(0.3, Deterministic.FromMean(1))]);
        double ratio = slowLoad / 0.7;
        double Joint(int slow, int fast) =>
            (1 - ratio) * Math.Pow(ratio, slow) * NegativeBinomial.PMF(1 + weight * slow, 0.7, fast);
        double Mass(int fast) => Enumerable.Range(0, 500).Sum(slow => Joint(slow, fast));

        Near(Mass(jobs), model.Value(Method, Metric.JobsPmf, 1, jobs), 1e-9);
        Near(Joint(1, jobs), model.Value(Method, Query.JointPmf([1, jobs])), 1e-9);
        Near(Math.Pow(ratio, 21), model.Value(Method, Metric.JobsTail, 0, 20), 1e-9);
    }

    [Fact]
    public void A_small_tail_includes_the_far_peak_that_a_rare_elephant_causes()
    {
        var model = new DpsModel([Loaded(0.3, Exponential.FromMean(1)), Loaded(7e-13, Exponential.FromMean(100), 3000)]);

        Near(1e-12, model.Value(Method, Metric.JobsTail, 0, 100), 1e-9);
    }

    [Fact]
    public void Equal_weights_give_the_product_form_far_into_the_tail()
    {
        var model = new DpsModel(
            [Loaded(0.2, Exponential.FromMean(1)), Loaded(0.3, Exponential.FromMean(2)), Loaded(0.3, Exponential.FromMean(3))]);

        Assert.All([0, 10, 500], jobs => Near(Math.Pow(0.5, jobs + 1), model.Value(Method, Metric.JobsTail, 0, jobs), 1e-10));
    }

    [Fact]
    public void A_class_with_no_arrivals_has_no_jobs()
    {
        var model = new DpsModel([Loaded(0, Exponential.FromMean(1)), Loaded(0.5, Exponential.FromMean(2), 3)]);

        Assert.Equal(4, model.Value(Method, Metric.MeanSojourn, 0));
        Assert.Equal(1, model.Value(Method, Metric.JobsPmf, 0, 0));
        Assert.Equal(0, model.Value(Method, Metric.JobsTail, 0, 3));
        Assert.Equal(0, model.Value(Method, Query.JointPmf([1, 1])));
    }

    [Fact]
    public void What_lies_outside_its_assumptions_is_refused_or_noted()
    {
        var job = Loaded(0.3, Exponential.FromMean(1));
        var mean = new Query(Metric.MeanJobs, 0);

        new DpsModel([job], limit: 4).Refused(Method, mean, "no limit");
        new DpsModel([Loaded(0.3, job.Size, 1, new FixedBatch(2))]).Refused(Method, mean, "single arrivals");
        new DpsModel([job]).Refused(Method, new Query(Metric.JobsTail, 0, 1e9), "up to 20000");
        Assert.Contains("same mean size", new DpsModel([job, job]).Ask(Method, mean)[0].Note, StringComparison.Ordinal);
    }
}
