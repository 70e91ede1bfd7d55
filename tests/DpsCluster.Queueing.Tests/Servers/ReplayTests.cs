using DpsCluster.Queueing.Replaying;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers;

public class ReplayTests
{
    [Theory]
    [InlineData("Dps")]
    [InlineData("Gps")]
    public void Sizes_recovered_from_a_replay_s_latencies_are_those_that_went_in(string discipline)
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var server = new Server(Enum.Parse<Discipline>(discipline), random.Next(1, 5));
            double[] weights = random.GetItems([1.0, 3, 1024], random.Next(1, 5));
            double time = 0, mean = server.Cores * (0.2 + random.NextDouble());
            double Draw(double scale) => random.Next(10) == 0 ? 0 : -scale * Math.Log(random.NextDouble());
            double[] times = [.. Enumerable.Range(0, 1500).Select(_ => time += Draw(1))];
            double[] sizes = [.. times.Select(_ => Draw(mean))];
            ushort[] classes = [.. times.Select(_ => (ushort)random.Next(weights.Length))];
            var model = LogModel.Of(server, weights, new JobLog(times, sizes, classes, weights.Length));

            double[] recovered = LogPath.Sojourns(model, CancellationToken.None);
            SizeRecovery.Apply(times, recovered, classes, server, weights);
            Assert.All(sizes.Zip(recovered), pair => Assert.Equal(pair.First, pair.Second, 1e-7 * mean));
        }
    }

    [Fact]
    public void A_small_log_gives_what_pencil_and_paper_do()
    {
        // The first two share from 1 to 3, when the first leaves. The third is turned away, and the last comes to an idle server.
        var log = new JobLog([10, 11, 12, 17], [2, 3, 1, 1], [0, 1, 0, 0], 2);
        var model = LogModel.Of(new(Discipline.Dps, limit: 2), [1, 1], log);
        (Query Query, double Value)[] expected =
        [
            (new(MeanSojourn, 0), 2), (new(MeanSojourn, All), 8 / 3.0), (new(MeanJobs, All), 1), (new(Blocking, 0), 1 / 3.0),
            (new(Throughput, All), 3 / 8.0), (new(FlowThroughput, 1), 0.75), (new(MeanSlowdown, 0), 1.25),
            (new(SojournQuantile, 0, 0.5), 1), (new(SojournQuantile, 0, 0.51), 3), (new(SlowdownQuantile, 0, 0.9), 1.5),
            (new(SojournTail, 0, 1), 0.5), (new(JobsPmf, 1, 0), 0.5), (new(JobsTail, 0, 0), 0.5), (new(JobsSecondMoment, 1), 0.5),
            (Query.JointPmf([1, 1]), 0.25), (Query.JointPmf([0, 0]), 0.25),
        ];
        Query[] queries = [.. expected.Select(row => row.Query)];
        Agree(queries, expected.Select(row => row.Value), model.ExactValues(queries), 1e-12);
        IsRefused(model.Reply("exact", new(SojournGivenSize, 0, 1)), "dps jobs");
    }

    [Theory]
    [InlineData("Fcfs")]
    [InlineData("Srpt")]
    public void Ties_hold_late_in_a_long_log(string discipline)
    {
        // In each pair the second comes 1 ms after the first, with the 2 ms that the first has left, and so stays for 4 ms.
        int[] jobs = [.. Enumerable.Range(0, 2000)];
        var log = new JobLog(
            [.. jobs.Select(i => (i / 2 * 400_003L + i % 2) / 1e3)], [.. jobs.Select(i => i % 2 == 0 ? 0.003 : 0.002)],
            [.. jobs.Select(i => (ushort)(i % 2))], 2);
        Query[] queries = [new(MeanSojourn, 1), new(SojournTail, 1, 0.004), new(SojournTail, 1, 0.003999)];
        Agree(
            queries, [0.004, 0, 1], LogModel.Of(new(Enum.Parse<Discipline>(discipline)), [1, 1], log).ExactValues(queries), 1e-8);
    }

    [Fact]
    public void The_shortcuts_drop_the_times_or_pool_the_cores_and_no_other_method_answers()
    {
        var model = LogModel.Of(new(Discipline.Fcfs, cores: 2), [1], new JobLog([0, 4, 8], [1, 2, 3], [0, 0, 0], 1), load: 0.25);
        Assert.Equal(1, model.Value("pooled", MeanSojourn, 0), 1e-12);
        var shared = LogModel.Of(new(Discipline.Dps), [1], model.Log, load: 0.6);
        Assert.Equal(2 / (1 - 0.6), shared.Value("poisson", MeanSojourn, 0), 1e-9);
        Assert.All(
            Methods.All.OfType<Formula>().Select(formula => formula.Name).Except(["exact", "poisson", "pooled"]),
            method => IsRefused(shared.Reply(method, new(MeanSojourn, 0)), "this is for"));
        IsRefused(
            Queueing.Simulation.SimulationMethod.Run(shared, [new(MeanSojourn, 0)], new(), 1, default)[0].Answer, "replays");
        var grouped = LogModel.Of(new(Discipline.Gps), [1, 2], new JobLog([0, 4, 8], [1, 2, 3], [0, 1, 0], 2), load: 0.6);
        Assert.EndsWith("phase-type sizes", grouped.Reply("poisson", new(MeanSojourn, 0)).Note, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.5, 0, null)]
    [InlineData(1.5, 0, "the load is 1.5")]
    [InlineData(0.5, 1, "the timestamps are coarse")]
    public void Overload_and_coarse_timestamps_are_noted(double load, int isRounded, string? note)
    {
        double[] times = [.. Enumerable.Range(0, 100).Select(i => isRounded > 0 ? i / 5 : i / 5.0)];
        var model =
            LogModel.Of(new(Discipline.Dps), [1], new JobLog(times, [.. times.Select(_ => 1.0)], new ushort[100], 1), load);
        var answer = model.Reply("exact", new(MeanSojourn, 0));
        Assert.Equal((Status.Ok, note), (answer.Status, answer.Note?[..(note?.Length ?? 0)]));
    }

    [Fact]
    public void Simulated_jobs_replay_to_the_same_sojourn_times()
    {
        foreach (var (name, model) in ModelKinds.Plain.Concat(ModelKinds.Servers))
        {
            var jobs = JobRecords.Of(model, 3000, seed: 1, CancellationToken.None).ToArray();
            var server = (model as ServerModel)?.Server ?? new(Discipline.Dps, limit: ((DpsModel)model).Limit);
            var log = new JobLog(
                [.. jobs.Select(job => job.Arrival)], [.. jobs.Select(job => job.Size)],
                    [.. jobs.Select(job => (ushort)job.Class)], 2);
            double[] replayed =
                LogPath.Sojourns(LogModel.Of(server, [.. model.Classes.Select(one => one.Weight)], log), default);

            // The last jobs shared with some that are not in the log.
            Assert.Equal(0, jobs[0].Arrival);
            Assert.All(jobs[..2500].Zip(replayed), pair => Assert.True(
                double.IsNaN(pair.First.Sojourn)
                    ? double.IsNaN(pair.Second)
                    : Math.Abs(pair.First.Sojourn - pair.Second) < 1e-7, name));
        }
    }
}
