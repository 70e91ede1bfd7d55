using DpsCluster.Queueing.Exact;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

/// <summary>The metrics <c>mean_slowdown</c> and <c>throughput</c> of the plain and the eager-tolerant queue.</summary>
public class SlowdownAndThroughputTests
{
    [Fact]
    [Trait("Speed", "Slow")]
    public void Three_solvers_give_one_mean_slowdown()
    {
        var model = new DpsModel([Loaded(0.1, Exp(2)), Loaded(0.1, Steady(1), 4, new FixedBatch(2))]);
        var queries = model.Rows(0, MeanSlowdown);
        double[] byMoments = model.ExactValues(queries);

        Agree(queries, byMoments, new RenewalSolver().Values(model, queries), 1e-7);
        Agree(queries, byMoments, model.WithLimit(25).ExactValues(queries), 1e-7);
    }

    [Fact]
    public void The_mean_slowdown_is_the_average_of_times_over_sizes()
    {
        // Gauss and Legendre's rule over the normal variable behind a lognormal size.
        var model = new DpsModel([Loaded(0.3, Lognormal.FromMeanAndScv(Math.Exp(0.5), Math.E - 1)), Loaded(0.4, Exp(1), 4)]);
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(-7, 7, 48);
        double[] times = model.ExactValues([.. rule.Abscissas.Select(z => new Query(SojournGivenSize, 0, Math.Exp(z)))]);
        double sum = rule.Abscissas.Select((z, i) => rule.Weights[i] * Math.Exp(-z * z / 2 - z) * times[i]).Sum();

        Near(sum / Math.Sqrt(2 * Math.PI), model.Exact(MeanSlowdown, 0), 1e-7);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(80)]
    [Trait("Speed", "Slow")]
    public void Jobs_of_size_zero_do_not_count(int values)
    {
        double[] sizes = [.. Enumerable.Range(1, values).Select(i => 2.0 * i / values)];
        var model = new DpsModel([new(0.2, Empirical.FromValues([0, .. sizes])), new(0.3, Exp(1), 4)]);
        double own = model.ExactValues([.. sizes.Select(size => new Query(SojournGivenSize, 0, size))])
            .Zip(sizes, (s, b) => s / b).Average();
        double[] found = model.ExactValues(model.Rows(0, MeanSlowdown));
        double rate = 0.2 * values / (values + 1);

        AllNear([own, (rate * own + 0.3 * found[1]) / (rate + 0.3)], [found[0], found[2]], 1e-6);
    }

    [Fact]
    public void Equal_weights_slow_every_size_alike()
    {
        var model = new DpsModel([Loaded(0.5, Lomax.FromMean(1.5, 2))]);

        // With two places a job is alone with probability 2/3, and otherwise shares with one other.
        AllNear([2, 4 / 3.0], [model.Exact(MeanSlowdown, 0), model.WithLimit(2).Exact(MeanSlowdown, All)], 1e-14);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(1, 3)]
    [InlineData(4, 3)]
    public void Throughput_is_what_is_not_blocked(double weight, int? limit)
    {
        var model = new DpsModel([new(0.2, Exp(2)), new(0.4, Steady(1), weight)], limit);
        double first = 0.2 * (1 - model.Exact(Blocking, 0)), second = 0.4 * (1 - model.Exact(Blocking, 1));

        AllNear([first, second, first + second], model.ExactValues(model.Rows(0, Throughput)), 1e-13);
        IsRefused(model.WithLimit(3).Reply("exact", new(SlowdownQuantile, 0, 0.5)), "use simulation");
    }

    [Theory]
    [InlineData(false, 0.5)]
    [InlineData(false, 1)]
    [InlineData(true, 0.5)]
    public void Eager_and_tolerant_jobs_have_both(bool divides, double admitIdle)
    {
        var policy = divides ? EagerPolicy.CapacityDivision : EagerPolicy.ProcessorSharing;
        var model = new EagerTolerantModel(policy, 3, 0.5, admitIdle, new(0.6, Exp(0.5)), new(0.2, Steady(2)));
        double admitted = 0.6 * (1 - model.Exact(Blocking, Eager));

        // The density of the size, over the size, is e^−b.
        double slowdown = MathNet.Numerics.Integrate.GaussLegendre(
            size => Math.Exp(-size) * model.Exact(SojournGivenSize, Tolerant, size), 0, 30, 64);

        AllNear([admitted, 0.2, admitted + 0.2], model.ExactValues(model.Rows(0, Throughput)), 1e-12);
        Near(slowdown, model.Exact(MeanSlowdown, Tolerant), 1e-8);
        if (admitIdle == 0.5)
        {
            Near(model.Exact(MeanSojourn, Eager) / 0.5, model.Exact(MeanSlowdown, Eager), 1e-12);
        }
    }
}
