using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Servers;

/// <summary>Holds the event loop, job by job, to the <see cref="NaiveServer"/>.</summary>
public class DisciplineTests
{
    public static TheoryData<string, bool> Cases =>
        new MatrixTheoryData<string, bool>(Enum.GetNames<Discipline>(), [false, true]);

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Speed", "Slow")]
    public void Every_job_leaves_when_it_does_in_a_naive_simulator(string discipline, bool hasTies)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            int? Perhaps() => random.Next(3) == 0 ? random.Next(1, 8) : null;
            var server =
                new Server(Enum.Parse<Discipline>(discipline), random.GetItems([1, 1, 2, 3, 5], 1)[0], Perhaps(), Perhaps());
            decimal[] weights = random.GetItems([1m, 1, 2, 3, 1000, 1_000_000], random.Next(1, 5));
            Compare(server, weights, Jobs(random, 40, weights.Length, server.Cores, hasTies), hasTies, $"seed {seed}, {server}");
        }
    }

    [Theory]
    [InlineData("Gps")]
    [InlineData("Fcfs")]
    [InlineData("Srpt")]
    [InlineData("Dps")]
    [Trait("Speed", "Slow")]
    public void So_it_does_in_a_queue_of_hundreds(string discipline)
    {
        var server = new Server(Enum.Parse<Discipline>(discipline), cores: 3, concurrency: 330);
        Compare(server, [1, 4], Jobs(new Random(1), 400, 1, 200, hasTies: false), hasTies: false, discipline);
    }

    /// <summary>
    /// With ties all times are tenths, which doubles do not hold exactly. Some jobs are empty, and some come together.
    /// </summary>
    private static List<NaiveServer.Job> Jobs(Random random, int count, int classes, int load, bool hasTies)
    {
        decimal Time(int tenths) =>
            random.Next(8) == 0 ? 0 : hasTies ? random.Next(1, tenths) / 10m : (decimal)random.NextDouble() * tenths / 10;
        decimal now = 0;
        return [.. Enumerable.Range(0, count).Select(
            i => new NaiveServer.Job(now += i > 0 ? Time(5) : 0, random.Next(classes), Time(5 * load + 1)))];
    }

    private static void Compare(Server server, decimal[] weights, List<NaiveServer.Job> jobs, bool hasTies, string what)
    {
        new NaiveServer(server, weights).Run(jobs);
        var model = ServerModel.Of(
            server, [.. weights.Select(weight => new ClassArrivals(new(0.01, Exponential.FromMean(1), (double)weight)))]);
        var rules = new PathRules(weights.Length, server.Limit ?? int.MaxValue, IsPoisson: false, Tie: hasTies ? 1e-10 : 0);
        var tape = new JobTape(new Script(jobs));
        using SamplePath path = model is ServerModel general
            ? new EventLoop<Scheduled>(new(Scheduler.Of(general, rules.Tie)), tape, rules)
            : new EventLoop<Dps>(new Dps(model), tape, rules);
        path.Log.KeepsChanges = true;
        path.Run(jobs.Count, GroupEnd.Never);

        double now = 0;
        double[] ends = [.. path.Log.Changes.ToArray().Select(change => (Time: now += change.After, change.Step))
            .Where(change => change.Step < 0).Select(change => change.Time)];
        var expected = jobs.FindAll(job => job.Departure is not null);
        foreach (var (end, (sojourn, size, k, _)) in ends.Zip(path.Log.Departures.ToArray()))
        {
            int match = expected.FindIndex(job => job.Class == k && (double)job.Size == size
                && Math.Abs((double)job.Arrival - (end - sojourn)) < 1e-8
                && Math.Abs((double)job.Departure!.Value - end) < 1e-8 * (1 + end));
            Assert.True(match >= 0, $"{what}: no job of class {k} and size {size} comes at {end - sojourn} and leaves at {end}");
            expected.RemoveAt(match);
        }

        Assert.Empty(expected);
    }

    private sealed class Script(List<NaiveServer.Job> jobs) : IArrivals
    {
        public int BlockLength => jobs.Count;

        public void Fill(JobBlock block)
        {
            foreach (var (i, job) in jobs.Index())
            {
                (block.Classes[i], block.Sizes[i]) = (job.Class, (double)job.Size);
                block.Gaps[i] = i + 1 < jobs.Count ? (double)(jobs[i + 1].Arrival - job.Arrival) : 1e6;
            }
        }
    }
}
