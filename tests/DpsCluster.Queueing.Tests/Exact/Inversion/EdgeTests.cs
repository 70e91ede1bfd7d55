using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Exact.Inversion;

public class EdgeTests
{
    /// <summary>With exponential sizes of mean 1, P(N = n) is the rate of batches times P(n − K ≤ N &lt; n).</summary>
    [Theory]
    [InlineData(0.9, 20, 17)]
    [InlineData(0.9, 20, 18)]
    [InlineData(0.1, 100, 90)]
    public void Counts_near_a_large_batch_balance_the_flows(double load, int batch, int jobs)
    {
        DpsModel model = new([Loaded(load, Exp(1), 1, new FixedBatch(batch))]);
        List<double> masses = [1 - load];
        while (masses.Count <= jobs)
        {
            masses.Add(load / batch * masses.TakeLast(batch).Sum());
        }

        Holds(masses[jobs], model, new(Metric.JobsPmf, 0, jobs), 1e-5);
        Holds(1 - masses.Sum(), model, new(Metric.JobsTail, 0, jobs), 1e-5);
    }

    /// <summary>Pairs of equal jobs come and go together, so their count is never odd.</summary>
    [Theory]
    [InlineData(0.9, 41)]
    [InlineData(0.999, 3001)]
    public void An_impossible_count_gets_no_probability(double load, int jobs)
    {
        DpsModel model = new([Loaded(load, Deterministic.FromMean(1), 1, new FixedBatch(2))]);
        var answer = model.Reply("exact", new(Metric.JobsPmf, 0, jobs));

        Assert.True(!answer.HasValue || answer.Value == 0, $"{answer}");
    }

    /// <summary>Next to the least size, only a job that is alone throughout is done in time.</summary>
    [Fact]
    public void A_low_quantile_of_a_narrow_law_is_that_of_a_job_alone()
    {
        DpsModel model = new([Loaded(0.5, Uniform.FromBounds(0.999, 1.001))]);

        Holds(0.999 + 0.002 * 0.01 / (0.5 * Math.Exp(-0.5)), model, new(Metric.SojournQuantile, 0, 0.01), 1e-3);
    }

    /// <summary>In a queue that is all but idle, a batch's heavy job ends at 1.5 and its light one at 2.</summary>
    [Fact]
    public void An_atom_that_the_fits_blur_is_in_the_error()
    {
        var size = Deterministic.FromMean(1);
        var model = DpsModel.WithJointBatches([(size, 1), (size, 2)], [new(1e-6, [1, 1]), new(9e-6, [1, 0])]);
        var (value, error) = InversionSolver.Solve(model, new(Metric.SojournTail, 0, 1.9999), CancellationToken.None)!.Value;

        Assert.Equal(0.1, value, error);
    }

    [Fact]
    public void A_probability_is_at_most_one()
    {
        var size = Deterministic.FromMean(1);
        var model = DpsModel.WithJointBatches([(size, 1), (size, 2)], [new(0.1, [1, 2]), new(0.1, [1, 0])]);

        Assert.InRange(model.Exact(Metric.SojournTail, 1, 1.5), 0.9999, 1);
    }

    /// <summary>1 − (1 − ρ) e^−ρ is about 2ρ.</summary>
    [Fact]
    public void A_tail_at_the_least_size_admits_its_rounding() =>
        Holds(2e-13, new([Loaded(1e-13, Deterministic.FromMean(1))]), new(Metric.SojournTail, 0, 1), 0.01);

    /// <summary>For a gamma law of shape a and scale θ, P(B X ≤ x) tends to (x / θ)^a Γ(1 − a) / Γ(1 + a).</summary>
    [Fact]
    public void Heavy_traffic_keeps_the_smallest_sizes()
    {
        DpsModel model = new([Loaded(0.5, Gamma.FromMeanAndScv(1, 100))]);
        double ratio = MathNet.Numerics.SpecialFunctions.Gamma(1.01) / MathNet.Numerics.SpecialFunctions.Gamma(0.99);

        Near(2 * 100 * Math.Pow(0.5 * ratio, 100), model.Value("heavy_traffic", Metric.SojournQuantile, 0, 0.5), 1e-4);
    }

    private static void Holds(double truth, DpsModel model, Query query, double relative)
    {
        var (value, error) = InversionSolver.Solve(model, query, CancellationToken.None)!.Value;

        Assert.InRange(error, 0, relative * truth);
        Assert.Equal(truth, value, error);
    }
}
