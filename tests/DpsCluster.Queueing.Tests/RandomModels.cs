namespace DpsCluster.Queueing.Tests;

/// <summary>The size laws that a random model draws from. Each kind includes those before it.</summary>
internal enum SizeKind
{
    Exponential,
    Hyperexponential,
    PhaseType,

    /// <summary>
    /// Deterministic, uniform, gamma, lognormal, Weibull, bounded Pareto and empirical too: all moments finite.
    /// </summary>
    General,
}

internal enum ArrivalKind
{
    Single,

    /// <summary>Single arrivals, batch laws or joint batches, a third of the models each.</summary>
    Any,
}

/// <summary>
/// Seeded random DPS models for property tests: <c>new RandomModels { Sizes = SizeKind.General }.Take(50, seed: 1)</c>.
/// The same settings and seed give the same models everywhere.
/// </summary>
internal sealed record RandomModels
{
    public SizeKind Sizes { get; init; } = SizeKind.PhaseType;

    public ArrivalKind Arrivals { get; init; } = ArrivalKind.Any;

    public (int Least, int Most) Classes { get; init; } = (1, 4);

    public (double Least, double Most) Load { get; init; } = (0.05, 0.9);

    /// <summary>The greatest ratio of two weights; 1 makes them equal.</summary>
    public double WeightSpread { get; init; } = 20;

    /// <summary>The greatest ratio of two classes' mean sizes.</summary>
    public double SizeSpread { get; init; } = 10;

    /// <summary>The most phases of one law: 2 or more.</summary>
    public int MostPhases { get; init; } = 3;

    public int? Limit { get; init; }

    /// <summary>A model with its rates multiplied by a factor, and its classes' sizes or weights replaced where asked.</summary>
    public static DpsModel Change(
        DpsModel model, double rates = 1, Func<int, double>? weight = null, Func<int, SizeLaw>? size = null)
    {
        (SizeLaw Size, double Weight)[] kinds =
            [.. model.Classes.Select((given, k) => (size?.Invoke(k) ?? given.Size, weight?.Invoke(k) ?? given.Weight))];
        return model.JointBatches.IsEmpty
            ? new DpsModel(
                [.. model.Classes.Select(
                    (given, k) => new JobClass(given.Rate * rates, kinds[k].Size, kinds[k].Weight, given.Batch))],
                model.Limit)
            : DpsModel.WithJointBatches(
                kinds, model.JointBatches.Select(batch => batch with { Rate = batch.Rate * rates }), model.Limit);
    }

    public static DpsModel AtLoad(DpsModel model, double load) => Change(model, load / model.Load);

    /// <summary>A phase-type law in which every phase leads to every other.</summary>
    public static SizeLaw Dense(Random random, int phases, double mean)
    {
        double[] initial = Probabilities(random, phases);
        double[][] generator = [.. Enumerable.Range(0, phases).Select(_ => Probabilities(random, phases))];
        foreach (var (i, row) in generator.Index())
        {
            row[i] = -row.Sum() - (Spread(random, 10) / 2 - row[i]);
        }

        double speedUp = GeneralPhaseType.FromGenerator(initial, generator).Mean / mean;
        return GeneralPhaseType.FromGenerator(
            initial, [.. generator.Select(row => Array.ConvertAll(row, rate => rate * speedUp))]);
    }

    public IEnumerable<DpsModel> Take(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Next(random))];
    }

    public DpsModel Next(Random random)
    {
        int classes = random.Next(Classes.Least, Classes.Most + 1), arrivals = Arrivals == ArrivalKind.Any ? random.Next(3) : 0;
        (SizeLaw Size, double Weight)[] kinds =
            [.. Enumerable.Range(0, classes).Select(
                _ => (Law(random, Spread(random, SizeSpread)), Spread(random, WeightSpread)))];
        var model = arrivals == 2
            ? DpsModel.WithJointBatches(kinds, [.. Enumerable.Range(0, classes).Select(k => Joint(random, classes, k))], Limit)
            : new DpsModel(
                [
                    .. kinds.Select(kind => new JobClass(
                        Spread(random, 5) / kind.Size.Mean, kind.Size, kind.Weight, arrivals == 1 ? Batch(random) : null)),
                ],
                Limit);
        return AtLoad(model, Load.Least + (Load.Most - Load.Least) * random.NextDouble());
    }

    private static double Spread(Random random, double ratio) => Math.Pow(ratio, random.NextDouble() - 0.5);

    private static double[] Probabilities(Random random, int count)
    {
        double[] weights = [.. Enumerable.Range(0, count).Select(_ => Spread(random, 10))];
        double sum = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / sum);
    }

    private static JointBatch Joint(Random random, int classes, int present) =>
        new(Spread(random, 5), [.. Enumerable.Range(0, classes).Select(k => random.Next(3) + (k == present ? 1 : 0))]);

    private static BatchLaw Batch(Random random) => random.Next(5) switch
    {
        0 => new FixedBatch(random.Next(1, 4)),
        1 => new GeometricBatch(1 + 2 * random.NextDouble()),
        2 => new PoissonBatch(1 + 2 * random.NextDouble()),
        3 => new UniformBatch(1, random.Next(2, 5)),
        _ => new TableBatch([1, random.Next(2, 8)], [0.8, 0.2]),
    };

    public SizeLaw Law(Random random, double mean)
    {
        int phases = random.Next(2, MostPhases + 1);
        int laws = Sizes switch { SizeKind.Exponential => 1, SizeKind.Hyperexponential => 2, SizeKind.PhaseType => 4, _ => 11 };
        return random.Next(laws) switch
        {
            0 => Exponential.FromMean(mean),
            1 => Hyperexponential.FromMeans(
                Probabilities(random, phases), [.. Enumerable.Range(0, phases).Select(_ => mean * Spread(random, 10))]),
            2 => Erlang.FromMean(phases, mean),
            3 => Dense(random, phases, mean),
            4 => Deterministic.FromMean(mean),
            5 => Uniform.FromBounds(mean / 2, 1.5 * mean),
            6 => Gamma.FromMeanAndScv(mean, Spread(random, 6)),
            7 => Lognormal.FromMeanAndScv(mean, Spread(random, 4) / 2),
            8 => Weibull.FromMean(1.2 * Spread(random, 3), mean),
            9 => BoundedPareto.FromBounds(1.5, mean / 2, 10 * mean),
            _ => Empirical.FromValues([.. Enumerable.Range(0, 5).Select(_ => mean * Spread(random, 10))]),
        };
    }
}
