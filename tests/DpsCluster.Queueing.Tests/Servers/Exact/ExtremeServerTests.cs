using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

/// <summary>Weights far apart, sizes that all but tie, and bounds that are only just reached.</summary>
public class ExtremeServerTests
{
    [Theory]
    [InlineData(1e6)]
    [InlineData(1e13)]
    public void A_class_of_tiny_weight_is_not_cut_short(double weight)
    {
        // Beside a backlog it is a queue of pairs at load 1/2. Beside one lasting job its count is negative binomial.
        ClassArrivals pairs = new(new(0.5 / (1 + weight), Exp(1), 1, new FixedBatch(2)));
        Is(1.5, ServerModel.Of(new(Discipline.Gps), [pairs, Open(2, Exp(1), weight)]), new(MeanJobs, 0));
        Is(1, On(new(Discipline.Dps), Open(1 / (weight + 2), Exp(1)), Closed(1, null, Exp(1), weight)), new(MeanJobs, 0));
    }

    [Fact]
    public void Sizes_that_differ_by_rounding_tie_under_srpt()
    {
        // With one size srpt is first come, first served.
        var model = ServerModel.Of(new(Discipline.Srpt), [new(Loaded(0.8, Empirical.FromValues([3]).Scaled(0.1)))]);
        Is(0.9, model, new(SojournGivenSize, 0, 0.3));
    }

    [Fact]
    public void A_very_narrow_law_is_solved_under_srpt() =>
        Is(3, Workload.Of([Loaded(0.8, Uniform.FromBounds(1, 1.000001))]).On(new(Discipline.Srpt)), new(MeanSojourn, 0), 1e-5);

    [Fact]
    public void A_job_of_a_class_with_no_arrivals_meets_a_limit_that_the_users_fill()
    {
        // The users' counts have the weights 1, 3, 6 and 6.
        var model = ServerModel.Of(new(Discipline.Dps, limit: 3), [Closed(3, Exp(1), Exp(1)), Open(0, Exp(1))]);
        Is(0.375, model, new(Blocking, 1));
        Is(2.5, model, new(MeanSojourn, 1));
    }

    private static void Is(double expected, QueueModel model, Query query, double tolerance = 1e-6)
    {
        var answer = model.Reply("exact", query);
        Assert.True(answer.Status == Status.Ok, answer.Note);
        Assert.Equal(expected, answer.Value, tolerance * expected);
    }
}
