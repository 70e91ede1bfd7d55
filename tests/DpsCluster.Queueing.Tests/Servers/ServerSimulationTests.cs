using DpsCluster.Queueing.Simulation;
using static DpsCluster.Queueing.Tests.Simulation.Paths.PathRuns;

namespace DpsCluster.Queueing.Tests.Servers;

/// <summary>Simulated servers against closed forms, above all where the coverage study has no exact value.</summary>
public class ServerSimulationTests
{
    private static readonly ArrivalProcess Paced = new RenewalProcess(Deterministic.FromMean(1));

    [Fact]
    public void Paced_arrivals_meet_the_formula_for_D_M_1()
    {
        // The sojourn time is exponential of rate 1 − σ, where σ = exp(−(1 − σ) / ρ).
        double sigma = Enumerable.Range(0, 200).Aggregate(0.0, (root, _) => Math.Exp((root - 1) / 0.7));
        Agrees(
            ServerModel.Of(new(Discipline.Fcfs), [new(Loaded(0.7, Exp(1)), Paced)]),
            0.02,
            (new(Metric.MeanSojourn, 0), 1 / (1 - sigma)),
            (new(Metric.SojournGivenSize, 0, 3), 3 + sigma / (1 - sigma)),
            (new(Metric.SojournQuantile, 0, 0.99), Math.Log(100) / (1 - sigma)),
            (new(Metric.JobsTail, 0, 1), 0.7 * sigma));
    }

    [Fact]
    public void Two_paced_streams_meet_at_a_random_offset()
    {
        // A job finds the other stream's in service with the probability 0.3, and then waits 0.15 on average.
        ClassArrivals stream = new(new(1, Deterministic.FromMean(0.3)), Paced);
        Agrees(
            ServerModel.Of(new(Discipline.Fcfs), [stream, stream]),
            0.04,
            (new(Metric.MeanSojourn, 0), 0.3 + 0.3 * 0.15),
            (new(Metric.JobsPmf, 1, 1), 0.345));
    }

    [Fact]
    public void A_job_that_ends_as_the_next_comes_makes_room_for_it()
    {
        var model = ServerModel.Of(new(Discipline.Dps, cores: 3, limit: 3), [new(new(10, Deterministic.FromMean(0.3)), Paced)]);
        Agrees(model, 0.01, (new(Metric.Throughput, 0), 10), (new(Metric.MeanJobs, 0), 3));
    }

    /// <summary>The queue is always full, and a job is let in as one leaves, or with jitter a quarter of a size later.</summary>
    [Theory]
    [InlineData("Fcfs", 1, 1, 1, 1)]
    [InlineData("Fcfs", 2, 1, 1, 3)]
    [InlineData("Fcfs", 1, 1, 2, 4.5)]
    [InlineData("Srpt", 2, 1, 1, 3)]
    [InlineData("Fcfs", 2, 0.99, 1.01, 2.75)]
    public void A_paced_stream_may_hold_a_queue_at_its_limit(
        string discipline, double rate, double least, double most, double mean)
    {
        SizeLaw size = least < 1 ? Uniform.FromBounds(least, most) : Empirical.FromValues([least, most]);
        var model = ServerModel.Of(new(Enum.Parse<Discipline>(discipline), limit: 3), [new(new(rate, size), Paced)]);
        Agrees(model, 0.005, (new(Metric.MeanSojourn, 0), mean));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Users_with_nearly_fixed_times_reach_the_product_form() => Agrees(
        ServerModel.Of(
            new(Discipline.Dps), [new(new(0, Uniform.FromBounds(0.98, 1.02)), Population: new(2, Deterministic.FromMean(2)))]),
        0.01,
        (new(Metric.MeanSojourn, 0), 4 / 3.0));

    [Fact]
    public void Bursts_far_shorter_than_a_gap_are_as_Poisson_arrivals() => Agrees(
        ServerModel.Of(new(Discipline.Dps), [new(Loaded(0.2, Exp(1)), MarkovianProcess.FromBursts([1, 10], [0.01, 0.01]))]),
        0.1,
        (new(Metric.MeanSojourn, 0), 1.25));

    [Fact]
    public void A_class_that_users_may_starve_has_no_certain_throughput()
    {
        var model = ServerModel.Of(
            new(Discipline.Srpt), [new(Loaded(0.2, Exp(2))), new(new(0, Deterministic.FromMean(1)), Population: new(1, null))]);
        var (answer, _, _) = SimulationMethod.Run(model, [new(Metric.Throughput, 0)], new() { Jobs = 100_000 }, 1, default)[0];
        Assert.Equal(Status.Imprecise, answer.Status);
    }

    [Fact]
    public void Slowdowns_in_a_line_follow_from_the_wait()
    {
        // In M/M/1, P(W / B > x) = ρ / (1 + (1 − ρ) x).
        Agrees(
            ServerModel.Of(new(Discipline.Fcfs), [new(Loaded(0.6, Exp(5)))]),
            0.03,
            (new(Metric.SlowdownQuantile, 0, 0.2), 1),
            (new(Metric.SlowdownQuantile, 0, 0.99), 1 + (0.6 / 0.01 - 1) / 0.4));
    }

    [Fact]
    public void Jobs_far_below_the_clocks_rounding_have_their_slowdown_and_their_wait()
    {
        // A quarter of these sizes are below 1e-11 of their mean. A low job waits while the high class has work.
        var tiny = Gamma.FromMeanAndScv(1, 20);
        Agrees(new DpsModel([Loaded(0.5, tiny)]), 0.02, (new(Metric.MeanSlowdown, 0), 2));
        var pairs = ServerModel.Of(
            new(Discipline.Priority), [new(new(0, tiny)), new(new(0, Deterministic.FromMean(1e3), 2))], [new(1e-7, [1, 1])]);
        Assert.Equal(1e3, Simulate(pairs, [new(Metric.SojournQuantile, 0, 0.05)], 0.05)[0].Value, 0.1);
    }

    [Fact]
    public void Users_who_do_not_think_keep_the_cores_full() => Agrees(
        ServerModel.Of(new(Discipline.Fcfs, cores: 2), [new(new(0, Lognormal.FromMeanAndScv(3, 2)), Population: new(5, null))]),
        0.01,
        (new(Metric.Throughput, 0), 2 / 3.0),
        (new(Metric.MeanSojourn, 0), 7.5));

    [Fact]
    [Trait("Speed", "Slow")]
    public void Many_cores_are_simulated_though_they_are_never_all_idle() => Agrees(
        ServerModel.Of(new(Discipline.Srpt, cores: 400), [new(Loaded(200, Lognormal.FromMeanAndScv(1, 1)))]),
        0.01,
        (new(Metric.JobsSecondMoment, 0), 200 + 200 * 200),
        (new(Metric.SojournQuantile, 0, 0.5), Math.Sqrt(0.5)));

    [Theory]
    [InlineData("Dps", 0.01)]
    [InlineData("Gps", 0.01)]
    [InlineData("Priority", 0.01)]
    [InlineData("Gps", 1e-5)]
    [Trait("Speed", "Slow")]
    public void The_lanes_agree_with_the_event_loop(string discipline, double precisionOfLanes)
    {
        foreach (var traffic in new RandomModels { Sizes = SizeKind.Exponential, Arrivals = default, Classes = (3, 6) }.Take(
            4, seed: 5))
        {
            var model = ServerModel.Of(
                new(Enum.Parse<Discipline>(discipline), cores: 3),
                [.. traffic.Classes.Select(one => new ClassArrivals(new(3 * one.Rate, one.Size, Math.Ceiling(one.Weight))))]);
            Query[] queries = [.. model.Classes.Select((_, k) => new Query(Metric.MeanSojourn, k))];
            var plan = RunPlan.Of(model);
            int[] all = [.. Enumerable.Range(0, queries.Length)];
            Experiment[] both =
            [
                LaneMeans.For(plan, [.. all], [.. queries], new() { Precision = precisionOfLanes })!,
                new JobMeans(plan, [.. all], [.. queries]),
            ];
            var runs =
                Array.ConvertAll(both, one => new SimulationRun(one, 0.95, 1L << 30).RunUntil(0.02, 1, CancellationToken.None));
            Assert.All(runs[0].Estimates.ToArray().Zip(runs[1].Estimates.ToArray()), pair => Assert.Equal(
                pair.First.Value, pair.Second.Value, double.Hypot(
                    pair.First.High - pair.First.Low, pair.Second.High - pair.Second.Low)));
        }
    }

    [Fact]
    public void A_model_that_has_no_valid_interval_says_why()
    {
        var one = new JobClass(0.5, Exp(1));
        (QueueModel Model, string Note)[] cases =
        [
            (ServerModel.Of(new(Discipline.Fcfs), [new(Loaded(0.5, Lomax.FromMean(3.5, 1)))]), "no moment of order 4"),
            (ServerModel.Of(new(Discipline.Dps), [new(one, new RenewalProcess(Lomax.FromMean(1.8, 1)))]), "no second moment"),
            (ServerModel.Of(new(Discipline.Srpt), [new(one, Population: new(5, null))]), "forgets its start"),
            (ServerModel.Of(new(Discipline.Las, limit: 40), [new(Loaded(2, Exp(1)))]), "forgets its start"),
            (ServerModel.Of(
                new(Discipline.Dps), [new(new(0, Deterministic.FromMean(1)), Population: new(3, Deterministic.FromMean(4)))]),
                "how the users start"),
        ];
        Assert.All(cases, flawed => Assert.Contains(flawed.Note, RunPlan.Of(flawed.Model).Flaw(new(Metric.MeanSojourn, 0))));
        var (answer, low, _) =
            SimulationMethod.Run(cases[0].Model, [new(Metric.MeanSojourn, 0)], new() { Jobs = 100_000 }, 1, default)[0];
        Assert.Equal((Status.Imprecise, double.NaN), (answer.Status, low));
    }
}
