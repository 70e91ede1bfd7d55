using DpsCluster.Queueing.Exact;
using static DpsCluster.Queueing.Discipline;
using static DpsCluster.Queueing.Metric;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

public class ServerChainTests
{
    private static readonly Dictionary<string, ClassArrivals[]> Traffic = new()
    {
        ["poisson"] = [Open(0.5, Ragged(2)), Open(0.7, Steady(1), 3)],
        ["bursts of batches"] = [Open(0.5, Exp(2)), Open(0.9, Steady(1), 3, Bursts, new UniformBatch(1, 3))],
        ["two streams"] = [Open(0.5, Exp(2), 1, new RenewalProcess(Steady(1))), Open(0.7, Exp(1), 3, Fitted)],
        ["users"] = [Closed(3, Steady(2), Exp(1), 3), Open(0.4, Exp(2))],
        ["users of both kinds"] = [Closed(2, null, Steady(1)), Closed(3, Ragged(3), Exp(1), 3)],
        ["three classes"] = [Open(0.3, Exp(2), 2), Open(0.7, Exp(1), 5), Open(0.4, Exp(1.5))],
    };

    public static TheoryData<string, string, int> Limited => [.. from traffic in Traffic.Keys
                                                                 from rule in new[] { Dps, Gps, Discipline.Priority }
                                                                 from cores in Enumerable.Range(1, 2)
                                                                 select (traffic, rule.ToString(), cores)];

    [Theory]
    [MemberData(nameof(Limited))]
    [Trait("Speed", "Slow")]
    public void Every_metric_under_a_limit_is_that_of_a_naive_chain(string traffic, string discipline, int cores)
    {
        var server = new Server(Enum.Parse<Discipline>(discipline), cores, limit: 4);
        var (model, naive) = (On(server, Traffic[traffic]), new NaiveChain(server, Traffic[traffic]));
        Query[] queries =
        [
            .. model.Rows(2, MeanJobs, MeanSojourn, Blocking, Throughput, JobsSecondMoment, JobsPmf, JobsTail, SojournTail),
            .. model.Rows(1.5, SojournGivenSize).Where(query => !query.IsOverall),
            Query.JointPmf([.. model.Classes.Select((_, k) => k == 0 ? 2 : 1)]),
        ];

        // The naive chain's own rounding leaves a trace of events that cannot occur.
        Agree(queries, queries.Select(query => Math.Round(naive.Value(query), 14)), model.ExactValues(queries), 1e-9);
    }

    [Theory]
    [InlineData(false, 1, null)]
    [InlineData(false, 2, null)]
    [InlineData(true, 1, 2)]
    [InlineData(true, 2, 3)]
    public void A_line_needs_only_its_length(bool shares, int cores, int? concurrency)
    {
        ClassArrivals[] classes = [Open(0.5, Ragged(2)), Open(0.7, Exp(1), 3)];
        var server = new Server(shares ? Dps : Fcfs, cores, concurrency, limit: 4);
        var (model, naive) = (On(server, classes), new NaiveChain(server, classes));
        var queries = model.Rows(0, MeanJobs, MeanSojourn, Blocking, Throughput);

        Agree(queries, queries.Select(naive.Value), model.ExactValues(queries), 1e-10);
    }

    [Theory]
    [InlineData(3, 0.9)]
    [InlineData(200, 0.95)]
    [InlineData(2, 0.999)]
    [InlineData(2, 1e-9)]
    public void Cores_in_order_of_arrival_wait_by_Erlangs_formula(int cores, double load)
    {
        double lost = Enumerable.Range(1, cores).Aggregate(1.0, (b, n) => load * cores * b / (n + load * cores * b));
        double wait = lost / (1 - load * (1 - lost)) / (cores * (1 - load));
        var model = On(new(Fcfs, cores), Open(load * cores, Exp(1)), Open(0, Steady(5)));

        AllNear([1 + wait, 5 + wait], model.ExactValues(new(MeanSojourn, 0), new(MeanSojourn, 1)), 1e-8);
    }

    [Fact]
    public void The_chain_of_one_servers_line_is_Pollaczek_and_Khinchines()
    {
        var model = On(new(Fcfs), Open(0.2, Ragged(2)), Open(0.4, Steady(1)));
        var queries = model.Rows(0, MeanJobs, MeanSojourn, FlowThroughput);

        Agree(queries, model.ExactValues(queries), model.ByChain(queries), 1e-8);
    }

    [Fact]
    public void Renewal_arrivals_leave_a_geometric_count()
    {
        // GI/M/1: σ = A(μ (1 − σ)), with A the transform of the gaps.
        double root = Enumerable.Range(0, 2000).Aggregate(0.0, (sigma, _) => Math.Pow(2.4 / (2.4 + 1 - sigma), 3));
        var model = On(new(Dps), Open(0.8, Exp(1), 1, new RenewalProcess(Erlang.FromMean(3, 1))));

        AllNear(
            [1 / (1 - root), 0.8 * Math.Pow(root, 5), 0.8 * Math.Pow(root, 150)],
            model.ExactValues(new(MeanSojourn, 0), new(JobsTail, 0, 5), new(JobsTail, 0, 150)),
            1e-8);
    }

    [Fact]
    public void A_lower_priority_waits_out_the_busy_periods_above_it()
    {
        // With one phase-type class above and one exponential class below, S(b) = (b + V) / (1 − ρ₁), V the mean work of both.
        var model = On(new(Discipline.Priority), Open(0.3, Steady(1), 2), Open(0.2, Exp(2)), Open(0, Steady(3), 1.5));
        double above = 0.3 * 1.5 / 2, both = above + 0.2 * 8 / 2, wait = above / 0.7 / 0.7;

        Near((2 + both / 0.3) / 0.7, model.Exact(MeanSojourn, 1), 1e-8);
        Near(1 / 0.7, model.Exact(MeanSojourn, 0), 1e-12);
        Near(wait + 4 / 0.7, model.Exact(SojournGivenSize, 2, 4), 1e-8);
        Near(wait + 3 / 0.7, model.Exact(MeanSojourn, 2), 1e-8);
        Near(wait * 2 / 3 + 1 / 0.7, model.Exact(MeanSlowdown, 2), 1e-8);
        IsRefused(model.Reply("exact", new(MeanSlowdown, 1)), "infinite");
    }

    [Fact]
    public void A_user_who_does_not_think_starts_at_once_even_below_the_top_priority() => Near(
        1 / 0.7, On(new(Discipline.Priority), Open(0.3, Exp(1), 2), Closed(1, null, Exp(1))).Exact(MeanSlowdown, 1), 1e-7);

    [Theory]
    [InlineData("Gps")]
    [InlineData("Priority")]
    public void Times_given_the_size_average_to_Littles_mean(string discipline)
    {
        var model = On(new(Enum.Parse<Discipline>(discipline), 2), Open(0.15, Exp(2)), Open(0.25, Exp(1), 3, Bursts));
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, 7, 40);
        double[] times = model.ExactValues([.. rule.Abscissas.Select(root => new Query(SojournGivenSize, 0, root * root))]);
        double mean = rule.Abscissas.Select((root, i) => rule.Weights[i] * root * Math.Exp(-root * root / 2) * times[i]).Sum();

        Near(model.Exact(MeanSojourn, 0), mean, 1e-7);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Joint_batches_on_one_core_fare_as_in_the_plain_queue()
    {
        // A stream whose phases differ by next to nothing keeps the model a server's.
        JointBatch[] batches = [new(0.03, [2, 1]), new(0.06, [0, 1])];
        var plain = DpsModel.WithJointBatches([(Exp(2), 1), (Exp(1), 3)], batches);
        var model = ServerModel.Of(
            new(Dps), [Open(0, Exp(2)), Open(0, Exp(1), 3)], batches, MarkovianProcess.FromBursts([1, 1 + 1e-9], [1, 1]));
        Query[] queries =
        [
            .. model.Rows(3, MeanSojourn, SojournGivenSize, JobsSecondMoment, JobsTail, SojournTail, MeanSlowdown),
            .. model.Rows(0.99, SojournQuantile, SojournGivenSizeQuantile),
        ];

        Assert.IsType<ServerModel>(model);
        var byChains = queries.Select(
            one => one.Metric is JobsTail or SojournTail or SojournQuantile ? Chain.Values(plain, one) : plain.ExactValues(one));
        Agree(queries, byChains.Select(values => values[0]), model.ExactValues(queries), 3e-8);
    }

    [Fact]
    public void Beside_an_overloaded_class_a_stream_is_thinned_and_slowed()
    {
        // The quiet class has a tenth of the bursts and a quarter of the server: it is alone on a clock four times as slow.
        var model = ServerModel.Of(new(Gps), [Open(0.9, Exp(2), 3), Open(0.1, Steady(1))], merged: Bursts);
        var alone = On(new(Dps), Open(0.1, Steady(4), 1, Bursts));

        AllNear(
            alone.ExactValues(new(MeanSojourn, 0), new(SojournTail, 0, 9), new(SojournGivenSize, 0, 8)),
            model.ExactValues(new(MeanSojourn, 1), new(SojournTail, 1, 9), new(SojournGivenSize, 1, 2)),
            3e-8);
        Assert.All(
            model.Ask("exact", new(MeanJobs, 0), new(MeanJobs, All)), answer => Assert.Equal(Status.Unstable, answer.Status));
    }

    [Fact]
    public void A_class_with_no_arrivals_is_the_limit_of_a_rare_one()
    {
        QueueModel With(double rate) => On(new(Gps), Open(0.5, Exp(1)), Open(rate, Steady(2)));
        Query[] queries = [new(MeanSojourn, 1), new(SojournGivenSize, 1, 3), new(SojournTail, 1, 5), new(MeanSlowdown, 1)];

        Agree(queries, With(1e-9).ExactValues(queries), With(0).ExactValues(queries), 1e-7);
        Near(2 * 4, On(new(Gps), Open(2, Exp(1), 3), Open(0, Steady(2))).Exact(MeanSojourn, 1), 1e-15);
        Near(2, On(new(Discipline.Priority), Open(2, Exp(1)), Open(0, Steady(2), 3)).Exact(MeanSojourn, 1), 1e-15);
        IsRefused(On(new(Gps), Open(0.5, Exp(1), 1, Bursts), Open(0, Exp(1))).Reply("exact", queries[0]), "small rate");
    }

    [Fact]
    public void An_answer_does_not_depend_on_the_other_queries()
    {
        var model = On(new(Discipline.Priority, 2), Open(0.1, Exp(2)), Open(0.2, Exp(1), 3, Bursts));
        Query[] queries = [.. model.Rows(2, MeanSojourn, SojournGivenSize, SojournTail), new(JobsTail, 0, 40)];

        Assert.Equal(queries.Select(query => model.Reply("exact", query)), model.Ask("exact", queries));
    }

    [Fact]
    public void Where_stability_is_in_doubt_only_a_chain_that_settles_answers()
    {
        // Two users of the top weights keep the server busy for 0.6 of the time, though each alone would for 1/3.
        ServerModel With(double load) => (ServerModel)On(
            new(Discipline.Priority), Closed(1, Exp(2), Exp(1), 3), Closed(1, Exp(2), Exp(1), 2), Open(load, Exp(1)));
        var (stable, unstable) = (With(0.36), With(0.41));
        var limited = On(
            stable.Server with { Limit = 1500 }, Closed(1, Exp(2), Exp(1), 3), Closed(1, Exp(2), Exp(1), 2), Open(0.36, Exp(1)));

        Assert.True(stable.Stability.Slack < 0 && unstable.InstabilityOf(2) is null);
        Near(limited.Exact(MeanJobs, 2), stable.Exact(MeanJobs, 2), 1e-8);
        IsRefused(unstable.Reply("exact", new(MeanJobs, 2)), "too little for a steady state");
        Near(1, unstable.Exact(MeanSojourn, 0), 1e-12);
    }

    [Fact]
    public void A_burst_too_rare_for_a_small_chain_to_feel_is_not_overlooked()
    {
        // One moment in 1e8 lies in an overload that lasts 1e9 and piles up some 1e9 jobs, which dwarfs the mean of 1.
        var model = On(new(Dps), Open(0.5, Exp(1), 1, MarkovianProcess.FromBursts([1, 4], [1e17, 1e9])));

        Assert.NotEqual(Status.Ok, model.Reply("exact", new(MeanJobs, 0)).Status);
    }

    [Fact]
    public void The_dropped_jobs_of_a_rare_class_count_against_its_sojourn_time()
    {
        // Its large batches are too rare to matter to the time averages, but not to its own jobs.
        QueueModel With(int? limit) =>
            On(new(Gps, limit: limit), Open(1e-7, Exp(1), 1, null, new GeometricBatch(2)), Open(0.1, Exp(1)));
        Query[] queries = [new(SojournTail, 0, 6), new(SojournGivenSize, 0, 1)];

        Agree(queries, With(70).ExactValues(queries), With(null).ExactValues(queries), 1e-8);
    }

    [Fact]
    public void What_is_beyond_the_chain_is_refused_with_a_reason()
    {
        void Refused(string reason, Server server, Metric metric, params ClassArrivals[] classes) =>
            IsRefused(On(server, classes).Reply("exact", new(metric, 0, 0.5)), reason);
        ClassArrivals light = Open(0.2, Exp(1), 2), heavy = Open(0.2, Lognormal.FromMeanAndScv(1, 4));

        Refused("states; use simulation", new(Gps), MeanJobs, Open(0.4999, Exp(1)), Open(0.5, Exp(1)));
        Refused("states; use simulation", new(Gps), MeanJobs, [.. Enumerable.Repeat(Open(0.005, Exp(1)), 100)]);
        Refused("phase-type sizes", new(Gps), MeanJobs, light, heavy);
        Refused("phase-type gaps", new(Dps), MeanJobs, Open(0.2, Exp(1), 1, new RenewalProcess(Deterministic.FromMean(1))));
        Refused("phase-type thinking", new(Dps), MeanJobs, light, Closed(2, Deterministic.FromMean(1), Exp(1)));
        Refused("single Poisson", new(Fcfs), MeanJobs, Open(0.2, Exp(1), 1, Bursts));
        Refused("wait in line", new(Fcfs, 2), SojournTail, light);
        Refused("only under dps", new(Gps, 1, 2), MeanJobs, light);
        Refused("one server", new(Srpt, 2), MeanJobs, light);
        Refused("one server", new(Las, 1, 2), MeanJobs, light);
        Refused("slowdown", new(Dps, 2), SlowdownQuantile, light);
    }

    /// <summary>On every rung, each value is as near to that of the last rung as its note says.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void The_error_estimate_covers_the_error_of_truncation()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 12; trial++)
        {
            var model = RandomModel(random);
            var ladder = new ServerLadder(model, CancellationToken.None);
            Query[] queries = model.Server.Places is null
                ? model.Rows(2, MeanJobs, MeanSojourn, JobsSecondMoment, JobsTail, SojournTail, SojournGivenSize)
                : model.Rows(0, MeanJobs);
            queries = [.. queries.Where(query => !query.IsOverall && KnownValues.Of(model, query) is null)];
            List<Answer[]> rungs = [];
            for (SolvedChain? rung = null; rung is null or { Missing: > 1e-10, Space.Count: < 3_000 };)
            {
                rung = ladder.Climb();
                rungs.AddRange(rung.Missing <= 1e-3 ? [Array.ConvertAll(queries, rung.Ask)] : []);
            }

            static double Error(Answer answer) => answer.Note is null
                ? ValueWithError.Aim * answer.Value
                : double.Parse(answer.Note.Split(' ')[^1], System.Globalization.CultureInfo.InvariantCulture);
            Assert.All(
                rungs.SelectMany(answers => queries.Zip(answers, rungs[^1])),
                row => Assert.True(Math.Abs(row.Second.Value - row.Third.Value) <= Error(row.Second), $"trial {trial}: {row}"));
        }
    }

    private static ServerModel RandomModel(Random random)
    {
        T Any<T>(params T[] options) => options[random.Next(options.Length)];
        var server = new Server(Any(Dps, Gps, Gps, Discipline.Priority, Discipline.Priority, Fcfs), Any(1, 2, 5));
        ClassArrivals Class(bool mayClose)
        {
            double mean = Any(0.2, 1, 3), weight = Any(1, 3, 20), rate = Any(0.03, 0.15, 0.3) * server.Cores / mean;
            var size = Any(Exp(mean), Exp(mean), Exp(mean), Steady(mean), Ragged(mean));
            var batch = new GeometricBatch(1.3);
            return server.Rule == Fcfs ? Open(rate, size)
                : mayClose ? Closed(Any(2, 40), Exp(Any(40, 400) / rate), size, weight)
                : Open(rate, size, weight, Any<ArrivalProcess?>(null, null, Bursts, Fitted), Any(null, null, null, batch));
        }

        return On(server, Class(false), Class(random.Next(3) == 0)) as ServerModel ?? RandomModel(random);
    }
}
