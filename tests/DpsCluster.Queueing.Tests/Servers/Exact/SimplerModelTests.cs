using static DpsCluster.Queueing.Discipline;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

public class SimplerModelTests
{
    [Fact]
    public void Pooled_cores_are_one_server_with_smaller_jobs()
    {
        QueueModel With(int cores, double scale) => On(
            new(Gps, cores, limit: 6), Open(1, Exp(2 * scale), 1, Bursts), Closed(3, Steady(2), Exp(scale), 3));
        var (model, fast) = (With(4, 1), With(1, 0.25));
        Query[] same =
        [
            .. model.Rows(2, MeanJobs, MeanSojourn, Blocking, Throughput, JobsSecondMoment, JobsPmf, JobsTail, SojournTail),
            .. model.Rows(0.9, SojournQuantile, SojournGivenSizeQuantile),
        ];

        // A size is still the time that the job takes on one of the cores.
        Agree(same, fast.ExactValues(same), [.. model.Ask("pooled", same).Select(answer => answer.Value)], 1e-10);
        Near(fast.Exact(SojournGivenSize, 0, 0.5), model.Value("pooled", SojournGivenSize, 0, 2), 1e-10);
        Near(fast.Exact(MeanSlowdown, 0) / 4, model.Value("pooled", MeanSlowdown, 0), 1e-8);
        Near(fast.Exact(FlowThroughput, 0) * 4, model.Value("pooled", FlowThroughput, 0), 1e-10);
    }

    [Fact]
    public void Poisson_arrivals_keep_the_rates_and_the_batches()
    {
        var model = On(new(Dps), Open(0.4, Exp(1), 1, new RenewalProcess(Deterministic.FromMean(1)), new FixedBatch(2)));

        Near(1.5 / 0.6, model.Value("poisson", MeanSojourn, 0), 1e-12);
    }

    [Fact]
    public void A_closed_class_comes_at_its_throughput_to_the_same_server()
    {
        // One user sends a job every 4, and never reaches the limit, which Poisson arrivals do.
        ClassArrivals user = Closed(1, Exp(3), Exp(1));
        var (unlimited, limited) = (On(new(Dps), user), On(new(Dps, limit: 1), user));

        Near(1 / 0.75, unlimited.Value("poisson", MeanSojourn, 0), 1e-12);
        Near(0.2, limited.Value("poisson", Blocking, 0), 1e-12);
        Assert.NotEqual(unlimited.Identify(), limited.Identify());
    }

    [Fact]
    public void A_simpler_model_that_is_unstable_or_unsolved_is_unsupported()
    {
        Query mean = new(MeanSojourn, 0);

        IsRefused(On(new(Dps), Closed(3, null, Exp(1))).Reply("poisson", mean), "no steady state");
        IsRefused(On(new(Dps), Closed(60, Exp(5), Exp(1))).Reply("poisson", mean), "no steady state");
        IsRefused(On(new(Fcfs), Closed(3, Exp(5), Exp(1))).Reply("poisson", mean), "exact throughput");
        IsRefused(On(new(Srpt, 2), Open(1, Exp(1), 1, Bursts)).Reply("pooled", mean), "on one pooled server");
        Assert.Equal(Status.Imprecise, On(new(Dps), Closed(16, Exp(5), Exp(1))).Reply("poisson", mean).Status);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("pooled")]
    public void An_overloaded_class_stays_unstable_and_a_plain_queue_stays_exact(string method)
    {
        var noisy = On(new(Gps), Open(1.2, Exp(1)), Open(0.1, Exp(1)));
        var plain = new DpsModel([Loaded(0.3, Exp(2)), Loaded(0.3, Exp(1), 4)]);

        Assert.Equal(Status.Unstable, noisy.Reply(method, new(MeanSojourn, 0)).Status);
        Near(2.5, noisy.Value(method, MeanSojourn, 1), 1e-12);
        Assert.Equal(plain.Exact(MeanSojourn, 0), plain.Value(method, MeanSojourn, 0));
        Assert.Contains(new($"{method}/exact", Methods.Exact.Revision), Methods.Find(method)!.Revisions);
    }
}
