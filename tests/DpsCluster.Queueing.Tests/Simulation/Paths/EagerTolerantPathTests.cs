using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.EagerPolicy;
using static DpsCluster.Queueing.Metric;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Simulation.Paths;

public class EagerTolerantPathTests
{
    [Theory]
    [InlineData(3, 0.6, 0.4091974272, 1.095709933)]
    [InlineData(12, 1, 0.3473838885, 1.151901547)]
    public void Capacity_division_matches_the_chain(int limit, double idle, double blocking, double sojourn) =>
        Agrees(Divided(limit, idle), 0.02, (new(Blocking, Eager), blocking), (new(MeanSojourn, Tolerant), sojourn));

    [Fact]
    public void Sharing_matches_the_chain() => Agrees(
        Shared(),
        0.01,
        (new(Blocking, Eager), 0.5000057221),
        (new(Blocking, All), 0.5000057221 * 10 / 14),
        (new(MeanSojourn, Tolerant), 0.5666477204));

    [Fact]
    public void With_room_for_all_sharing_is_preemptive_priority_for_any_law()
    {
        // Admitted eager jobs bring load 0.3 and λE[B²] = 0.15; tolerant ones bring 0.4 and 0.4 · 4/3.
        var model = new EagerTolerantModel(
            ProcessorSharing, 1000, 0.5, 0.5, Loaded(0.6, Deterministic.FromMean(0.5)), Loaded(0.4, Uniform.FromBounds(0, 2)));
        double wait = (0.15 + 0.4 * 4 / 3) / (2 * 0.7 * 0.3);
        Agrees(
            model,
            0.02,
            (new(MeanSojourn, Tolerant), wait + 1 / 0.7),
            (new(SojournGivenSize, Tolerant, 5), wait + 5 / 0.7),
            (new(SojournGivenSize, Eager, 5), 5 / 0.7),
            (new(SojournGivenSize, All, 5), 5 / 0.7 + 0.4 * wait),
            (new(JobsPmf, Eager, 1), 0.21),
            (Query.JointPmf([0, 0]), 0.3));
    }

    [Theory]
    [InlineData(true, 40, 0.9, 0.05)]
    [InlineData(false, 12, 2, 0)]
    public void Many_eager_jobs_obey_Erlangs_formula(bool divides, int limit, double load, double tolerantLoad)
    {
        var policy = divides ? CapacityDivision : ProcessorSharing;
        var model = new EagerTolerantModel(
            policy, limit, 1, 1, Loaded(load, Erlang.FromMean(3, 1)), Loaded(tolerantLoad, Exp(1)));
        Agrees(model, 0.02, (new(Blocking, Eager), model.StaticBlocking(1)));
    }

    [Fact]
    public void Admitting_no_eager_job_leaves_an_MM1_queue()
    {
        var model = new EagerTolerantModel(ProcessorSharing, 3, 0, 0, Loaded(0.5, Exp(1)), Loaded(0.5, Exp(1)));
        Agrees(
            model,
            0.02,
            (new(Blocking, Eager), 1),
            (new(Blocking, Tolerant), 0),
            (new(MeanJobs, Eager), 0),
            (new(JobsSecondMoment, Tolerant), 3),
            (new(SojournTail, Tolerant, 4), Math.Exp(-2)),
            (new(SojournQuantile, Tolerant, 0.9), 2 * Math.Log(10)));
        Assert.Contains("admitted", Plan(model, new Query(MeanSojourn, Eager)).Answers[0].Note, StringComparison.Ordinal);
    }

    [Fact]
    public void A_lone_tolerant_job_ends_the_idle_policy_while_it_stays()
    {
        var model = new EagerTolerantModel(ProcessorSharing, 3, 0.5, 0, Loaded(0.6, Exp(0.1)), new JobClass(0, Exp(1)));
        Agrees(model, 0.005, (new(SojournGivenSize, Tolerant, 2), 2 / (1 - 0.6 * (1 - model.StaticBlocking(0.5)))));
    }

    [Fact]
    public void Heavy_tolerant_sizes_spoil_their_own_means_only()
    {
        static EagerTolerantModel With(double shape) =>
            new(ProcessorSharing, 2, 1, 1, Loaded(0.3, Exp(1)), Loaded(0.3, Lomax.FromMean(shape, 1)));
        Assert.Contains("infinite", Plan(With(2), new Query(MeanSojourn, Tolerant)).Answers[0].Note, StringComparison.Ordinal);
        var estimates = Simulate(With(3.5), [new(MeanSojourn, Tolerant), new(Blocking, Eager)], 0.1);
        Assert.Equal([IntervalStatus.NoValidInterval, IntervalStatus.Valid], estimates.Select(estimate => estimate.Status));
    }
}
