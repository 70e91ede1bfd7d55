namespace DpsCluster.Queueing.Tests.Simulation;

internal enum Rarity
{
    None,
    HugeJobs,
    HugeBatches,
    TraceOutlier,
}

/// <summary>
/// The coverage study's random models, of every type and small enough for <c>exact</c> to be quick. A third have a rare event.
/// </summary>
internal static class StudyModels
{
    public static (string Kind, Rarity Rarity, QueueModel Model) Draw(Random random, Metric metric)
    {
        // Exact distributions of a queue with no limit are slow or missing where it has rare events, so those are drawn oftener.
        var rarity = random.NextDouble() < 0.45 ? (Rarity)random.Next(1, 4) : Rarity.None;
        if (random.Next(2) == 0)
        {
            return StudyServers.Draw(random, metric, rarity);
        }

        bool needsChain =
            metric is Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf or Metric.SojournTail or Metric.SojournQuantile;
        var models = new RandomModels { Classes = (1, 3), Load = (0.02, 0.95) };
        var small = models with { Classes = (1, 2), MostPhases = 2 };
        var (kind, model) = random.Next(5) switch
        {
            0 when !needsChain => ("dps", (models with { Sizes = SizeKind.General }).Next(random)),
            0 when rarity == Rarity.None =>
                ("dps", (small with { Sizes = SizeKind.Exponential, Load = (0.02, 0.85) }).Next(random)),
            0 => ("dps, long limit", (small with { Sizes = SizeKind.Exponential, Classes = (1, 1), Limit = 200 }).Next(random)),
            1 => ("limit", (small with { Load = (0.1, 1.6), Limit = random.Next(1, 11) }).Next(random)),
            2 => ("equal weights", EqualWeights(random, metric)),
            _ => ("", null),
        };
        return model is null ? EagerTolerant(random, rarity) : (kind, rarity, WithRarity(random, model, rarity));
    }

    private static DpsModel EqualWeights(Random random, Metric metric)
    {
        bool isTimed = metric is Metric.SojournTail or Metric.SojournQuantile, isLimited = isTimed || random.Next(2) == 0;
        return new RandomModels
        {
            Sizes = isTimed ? SizeKind.Hyperexponential : SizeKind.General,
            Arrivals = ArrivalKind.Single,
            WeightSpread = 1,
            MostPhases = 2,
            Classes = (1, isTimed ? 2 : 3),
            Load = (0.02, isLimited ? 2 : 0.95),
            Limit = isLimited ? random.Next(2, isTimed ? 9 : 40) : null,
        }.Next(random);
    }

    private static (string, Rarity, QueueModel) EagerTolerant(Random random, Rarity rarity)
    {
        var laws = new RandomModels { Arrivals = ArrivalKind.Single, Classes = (2, 2), MostPhases = 2, SizeSpread = 30 };
        var sizes = laws.Next(random).Classes.Select(jobClass => jobClass.Size).ToArray();
        rarity = rarity == Rarity.HugeBatches ? Rarity.HugeJobs : rarity;
        int rare = random.Next(2);
        sizes[rare] = WithRarity(random, sizes[rare], rarity);
        var policy = (EagerPolicy)random.Next(2);
        double admit = Between(random, 0.2, 1), eagerLoad = Between(random, 0.05, 1.2);
        double admitIdle = random.Next(2) == 0 ? admit : random.NextDouble();
        int limit = random.Next(1, 7);
        double left = 1 - eagerLoad * (1 - With(0).StaticBlocking(admit));
        string kind = policy == EagerPolicy.ProcessorSharing ? "eager ps" : "eager cd";
        return (kind, rarity, With(left * (0.05 + 0.85 * random.NextDouble())));

        EagerTolerantModel With(double load) => new(
            policy, limit, admit, admitIdle, new(eagerLoad / sizes[0].Mean, sizes[0]), new(load / sizes[1].Mean, sizes[1]));
    }

    public static DpsModel WithRarity(Random random, DpsModel model, Rarity rarity)
    {
        int rare = random.Next(model.Classes.Length);
        if (rarity == Rarity.HugeBatches)
        {
            var (probability, jobs) = RareEvent(random, 1e-7, 1000);
            var batch = new TableBatch([1, (int)jobs], [1 - probability, probability]);
            return new DpsModel(
                [.. model.Classes.Select((c, k) => new JobClass(c.Rate, c.Size, c.Weight, k == rare ? batch : c.Batch))],
                    model.Limit);
        }

        var changed =
            RandomModels.Change(model, size: k => WithRarity(random, model.Classes[k].Size, k == rare ? rarity : Rarity.None));
        return RandomModels.AtLoad(changed, model.Load);
    }

    private static SizeLaw WithRarity(Random random, SizeLaw law, Rarity rarity)
    {
        var (probability, factor) = RareEvent(random, rarity == Rarity.TraceOutlier ? 2e-5 : 1e-7, 5000);
        return rarity switch
        {
            Rarity.HugeJobs => Hyperexponential.FromMeans([1 - probability, probability], [law.Mean, factor * law.Mean]),
            Rarity.TraceOutlier => Empirical.FromValues(
                [factor * law.Mean, .. Enumerable.Range(0, (int)(1 / probability)).Select(i => law.Mean * (1 + i % 7) / 4)]),
            _ => law,
        };
    }

    /// <summary>An event that adds from 1% to 20 times to the second moment, and is from 20 to so many times the usual.</summary>
    private static (double Probability, double Factor) RareEvent(Random random, double rarest, double largest)
    {
        double probability = Between(random, rarest, 2e-3);
        return (probability, Math.Clamp(Math.Sqrt(Between(random, 0.01, 20) / probability), 20, largest));
    }

    public static double Between(Random random, double least, double most) => least * Math.Pow(most / least, random.NextDouble());
}
