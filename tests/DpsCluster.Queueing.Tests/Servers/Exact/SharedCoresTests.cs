using static DpsCluster.Queueing.Discipline;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

public class SharedCoresTests
{
    private static readonly SizeLaw Wide = Lognormal.FromMeanAndScv(1, 9);

    [Theory]
    [InlineData(1, null, 0)]
    [InlineData(3, null, 0)]
    [InlineData(7, null, 2)]
    [InlineData(2, 5, 0)]
    [InlineData(2, 6, 2)]
    [Trait("Speed", "Slow")]
    public void The_product_form_is_the_chains_steady_state(int cores, int? limit, int permanent)
    {
        var model = On(
            new(Dps, cores, limit: limit),
            Open(0.1 * cores, Exp(2)),
            Open(0.1 * cores, Exp(1)),
            Closed(3, Steady(4), Exp(1)),
            Closed(2, permanent > 0 ? null : Exp(6), Exp(0.5)));
        Query[] queries =
        [
            .. model.Rows(2, MeanJobs, MeanSojourn, Blocking, Throughput, JobsSecondMoment, JobsPmf, JobsTail),
            .. model.Rows(0.3, SojournGivenSize),
            new(JobsTail, 0, 0),
            Query.JointPmf([1, 0, 2, 2]),
        ];

        Agree(queries, model.ByChain(queries), model.ExactValues(queries), 2e-8);
    }

    [Theory]
    [InlineData(4, 0.7)]
    [InlineData(5000, 0.99)]
    [InlineData(3, 0.999999)]
    [InlineData(3, 1e-9)]
    public void Any_law_has_the_mean_of_Erlangs_delay_model(int cores, double load)
    {
        double lost = Enumerable.Range(1, cores).Aggregate(1.0, (b, n) => load * cores * b / (n + load * cores * b));
        double waits = lost / (1 - load * (1 - lost));
        var model = On(new(Dps, cores), Open(load * cores, Wide));

        Near(1 + waits / (cores * (1 - load)), model.Exact(MeanSlowdown, 0), 1e-9);
        Near(lost, On(new(Srpt, cores, limit: cores), Open(load * cores, Wide)).Exact(Blocking, 0), 1e-9);
    }

    [Fact]
    public void A_far_tail_keeps_its_digits() =>
        Near(2 / 3.0 * Math.Pow(0.5, 400), On(new(Dps, 2), Open(1, Wide)).Exact(JobsTail, 0, 400), 1e-10);

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    [InlineData(20_000)]
    public void Users_have_the_times_of_mean_value_analysis(int users)
    {
        double sojourn = 0, jobs = 0;
        for (int n = 1; n <= users; n++)
        {
            sojourn = 1 + jobs;
            jobs = n * sojourn / (sojourn + 10);
        }

        var model = On(new(Dps), Closed(users, Uniform.FromBounds(5, 15), Wide));

        AllNear(
            [sojourn, jobs, jobs / sojourn], model.ExactValues(new(MeanSojourn, 0), new(MeanJobs, 0), new(Throughput, 0)), 1e-9);
    }

    [Fact]
    public void An_overloaded_neighbour_leaves_a_fraction_of_the_cores()
    {
        var model = (ServerModel)On(new(Gps, 4), Open(9, Exp(1), 5), Open(1, Steady(1), 3), Open(0, Exp(1)));
        Query[] queries = [new(MeanSojourn, 1), new(JobsPmf, 1, 3), new(JobsSecondMoment, 1), new(SojournGivenSize, 1, 2)];

        Agree(queries, model.PartFor(1)!.ByChain(queries), model.ExactValues(queries), 2e-8);
    }

    [Fact]
    public void Users_who_could_stay_in_step_get_a_caveat()
    {
        var fixedSize = Deterministic.FromMean(1);
        string? Note(SizeLaw think) => On(new(Dps), Closed(3, think, fixedSize)).Reply("exact", new(MeanJobs, 0)).Note;

        Assert.Contains("in step", Note(fixedSize), StringComparison.Ordinal);
        Assert.Null(Note(Exp(1)));
    }
}
