namespace DpsCluster.Queueing.Tests;

/// <summary>A time or a probability that misses a step of a law only by rounding is on that step.</summary>
public class AtomTests
{
    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0.30000000000000004, 0)]
    [InlineData(0.2999999999, 1)]
    public void Eager_jobs_of_a_tenth_on_a_third_of_the_server_never_stay_beyond_three_tenths(double time, double tail) =>
        Assert.Equal(tail, Divided(Deterministic.FromMean(0.1), 3).Exact(Metric.SojournTail, Eager, time));

    [Fact]
    public void Every_atom_of_a_trace_is_reached_under_every_limit()
    {
        var trace = Empirical.FromValues(Enumerable.Range(1, 20).Select(tenths => tenths / 10.0));
        foreach (var (limit, tenths) in from k in Enumerable.Range(1, 12) from n in Enumerable.Range(1, 20) select (k, n))
        {
            Assert.Equal((20 - tenths) / 20.0, Divided(trace, limit).Exact(Metric.SojournTail, Eager, limit * tenths / 10.0));
        }
    }

    [Fact]
    public void The_upper_end_of_a_continuous_law_is_reached()
    {
        Assert.Equal(0, Divided(Uniform.FromBounds(0, 0.1), 3).Exact(Metric.SojournTail, Eager, 0.3));
        Assert.Equal(0, Divided(BoundedPareto.FromBounds(1.5, 0.01, 0.1), 3).Exact(Metric.SojournTail, Eager, 0.3));
    }

    [Fact]
    public void An_atom_of_a_scaled_trace_is_reached_by_a_job_that_is_alone()
    {
        var jobs = Loaded(0.3, Empirical.FromValues([1, 3, 5, 7]).Scaled(0.1));
        var preempting = new EagerTolerantModel(EagerPolicy.ProcessorSharing, 1, 1, 1, jobs, Loaded(0.2, Exp(1)));

        Assert.Equal(0.5, new DpsModel([jobs], limit: 1).Exact(Metric.SojournTail, 0, 0.3));
        Assert.Equal(0.5, preempting.Exact(Metric.SojournTail, Eager, 0.3));
    }

    [Fact]
    public void The_lower_bound_leaves_out_the_term_whose_job_ends_just_then()
    {
        // Of size 0.1, the job is still there at 0.3 only beside n ≥ 3 others.
        var model = new DpsModel([Loaded(0.2, Deterministic.FromMean(0.1)), Loaded(0.3, Exp(1))]);
        double sum = Enumerable.Range(3, 60).Sum(n => Math.Pow(0.3 * Math.Exp(-0.3 / (n + 1)), n));

        Near(0.5 * sum, model.Value("lower_bound", Metric.SojournTail, 0, 0.3), 1e-13);
    }

    [Theory]
    [InlineData(0.3, 3)]
    [InlineData(0.30000000000000004, 3)]
    [InlineData(0.3000000001, 4)]
    public void A_quantile_stays_on_its_step(double probability, double size)
    {
        var trace = Empirical.FromValues([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
        JobClass jobs = Loaded(0.5, trace);

        Assert.Equal(size, new DpsModel([jobs], limit: 1).Exact(Metric.SojournQuantile, 0, probability));
        Assert.Equal(2 * size, Divided(trace, 2).Exact(Metric.SojournQuantile, Eager, probability));
        Assert.All(["exact", "interpolation", "heavy_traffic"], method =>
            Near(2 * size, new DpsModel([jobs]).Value(method, Metric.SojournGivenSizeQuantile, 0, probability), 1e-14));
    }

    private static EagerTolerantModel Divided(SizeLaw size, int limit) =>
        new(EagerPolicy.CapacityDivision, limit, 1, 1, Loaded(0.3, size), Loaded(0.2, Exp(1)));
}
