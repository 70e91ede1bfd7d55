namespace DpsCluster.Queueing.Tests.Simulation;

/// <summary>
/// The coverage study's random servers and arrivals, of the kinds that <c>exact</c> covers. One in five has a load of 0.95.
/// </summary>
internal static class StudyServers
{
    public static (string Kind, Rarity Rarity, QueueModel Model) Draw(Random random, Metric metric, Rarity rarity)
    {
        bool isMean = metric is Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput or Metric.Throughput;
        bool isOfSize = metric is Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile or Metric.MeanSlowdown;
        bool isTimed = metric is Metric.SojournTail or Metric.SojournQuantile or Metric.SlowdownQuantile;
        double load = random.Next(5) == 0 ? 0.95 : 0.05 + 0.85 * random.NextDouble();
        int cores = random.GetItems([1, 1, 2, 4, 8], 1)[0];

        // A chain for a high load or a rare event is quick only if it has one class, or a limit.
        bool isHard = load > 0.8 || rarity != Rarity.None;
        int? limit = metric is Metric.Blocking or Metric.Throughput || random.Next(isHard ? 2 : 5) == 0
            ? cores + random.Next(12)
            : null;
        var server = new Server((Discipline)random.Next(3), cores, limit: limit);
        var chain = new RandomModels
        {
            Classes = (1, isHard && limit is null ? 1 : 2),
            Sizes = random.Next(3) == 0 ? SizeKind.PhaseType : SizeKind.Exponential,
            Arrivals = random.Next(4) == 0 ? ArrivalKind.Any : ArrivalKind.Single,
            MostPhases = 2,
        };
        var anyLaw = new RandomModels { Classes = (1, 3), Sizes = SizeKind.General, Arrivals = ArrivalKind.Single };
        (string kind, server, var models) = random.Next(8) switch
        {
            0 when isMean || isOfSize => ("by order or size", new Server((Discipline)random.Next(3, 6)), anyLaw),
            1 when isMean =>
                ("line", new Server(Discipline.Dps, cores, cores + random.Next(3), limit), chain with { Arrivals = default }),
            2 when !isTimed =>
                ("cores, equal weights", new Server(Discipline.Dps, cores + 1, limit: limit), anyLaw with { WeightSpread = 1 }),
            3 when !isTimed => ("closed", server with { Discipline = Discipline.Dps }, anyLaw with { WeightSpread = 1 }),
            3 or 4 => ("closed", server, chain with { Arrivals = ArrivalKind.Single }),
            5 => ("bursts", server, chain),
            6 => (random.Next(2) == 0 ? "renewal" : "map", server, chain),
            _ => ("cores", server with { Cores = server.Discipline == Discipline.Dps ? cores + 1 : cores }, chain),
        };
        rarity = rarity == Rarity.HugeBatches && kind is not ("cores" or "bursts" or "renewal" or "map")
            ? Rarity.HugeJobs
            : rarity;

        // One in five of those that can bear it is overloaded.
        load *= (server.Limit is not null || server.Discipline == Discipline.Gps) && random.Next(5) == 0 ? 1.6 : 1;
        var traffic = RandomModels.AtLoad(StudyModels.WithRarity(random, models.Next(random), rarity), load * server.Capacity);
        var process = Process(random, kind, traffic.Load / traffic.Rate);
        bool isMerged = !traffic.JointBatches.IsEmpty || random.Next(2) == 0;
        ClassArrivals[] classes =
        [
            .. traffic.Classes.Select((one, k) => new ClassArrivals(
                one, isMerged || k > 0 ? null : process, kind == "closed" && (k == 0 || isMerged)
                    ? Users(random, one, models)
                    : null)),
        ];
        bool fits = !(classes.Sum(one => one.Population is { Think: null } users ? users.Users : 0) >= server.Limit);
        return ($"servers: {kind}", rarity, ServerModel.Of(
            fits ? server : server with { Limit = null },
            classes,
            traffic.JointBatches.IsEmpty ? null : [.. traffic.JointBatches],
            isMerged ? process : null));
    }

    /// <summary>Users who would keep about the class's load if they never had to share.</summary>
    private static Population Users(Random random, JobClass jobClass, RandomModels models)
    {
        int users = random.Next(1, 25);
        double think = Math.Max(users / jobClass.Rate - jobClass.Size.Mean, jobClass.Size.Mean);
        return random.Next(10) == 0 ? new(random.Next(1, 4), null) : new(users, models.Law(random, think));
    }

    /// <summary>Bursts last from one to a thousand sizes, and may overload the server while they do.</summary>
    private static ArrivalProcess? Process(Random random, string kind, double size)
    {
        double Between(double least, double most) => StudyModels.Between(random, least, most);
        switch (kind)
        {
            case "bursts":
                double duration = size * Between(1, 1000), height = 1 + Between(0.1, 30) / Math.Sqrt(duration / size);
                return MarkovianProcess.FromBursts([height > 5 ? 0 : 1, height], [duration * Between(0.3, 10), duration]);
            case "renewal":
                return new RenewalProcess(
                    random.Next(2) == 0
                        ? Erlang.FromMean(random.Next(2, 6), 1)
                        : Hyperexponential.FromMeanAndScv(1, Between(1.5, 10)));
            case "map":
                double[][] d1 = [[Between(0.5, 5), Between(0.01, 1)], [Between(0.01, 0.3), Between(0.05, 1)]];
                double up = Between(0.01, 1), down = Between(0.01, 1);
                return MarkovianProcess.FromMatrices([[-down - d1[0].Sum(), down], [up, -up - d1[1].Sum()]], d1);
            default:
                return null;
        }
    }
}
