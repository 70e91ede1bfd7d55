namespace DpsCluster.Queueing.Tests.Exact.Renewal;

/// <summary>Seeded random models that crowd the any-law solver's weak spots.</summary>
internal sealed class HardModels(int seed)
{
    private readonly Random _random = new(seed);

    public double LogUniform(double low, double high) => low * Math.Pow(high / low, _random.NextDouble());

    public T OneOf<T>(params T[] options) => options[_random.Next(options.Length)];

    /// <summary>Round half the time, so that the atoms of different classes often coincide or add up to one another.</summary>
    public double Scale() => OneOf(OneOf(1, 2, 3, 1000.0), LogUniform(1, OneOf(3, 1000)));

    public double Load() => OneOf(0.05, 0.5, 0.9, 0.99);

    public BatchLaw? Batch() => OneOf<BatchLaw?>(null, null, new FixedBatch(2), new GeometricBatch(LogUniform(1, 100)));

    /// <summary>A law with jumps or corners, or nearly so.</summary>
    public SizeLaw RoughLaw(double scale) => _random.Next(7) switch
    {
        0 or 1 => Deterministic.FromMean(scale),
        2 => Uniform.FromBounds(scale, scale * (1 + LogUniform(1e-6, 10))),
        3 => Empirical.FromValues(Enumerable.Range(0, (int)LogUniform(2, 1000)).Select(n => (double)n)).Scaled(scale),
        4 => Empirical.FromValues(Enumerable.Range(0, (int)LogUniform(2, 300)).Select(_ => LogUniform(0.1, 10))).Scaled(scale),
        5 => Lognormal.FromMeanAndScv(scale, LogUniform(1e-10, 1e-2)),
        _ => BoundedPareto.FromBounds(LogUniform(0.3, 3), scale, scale * LogUniform(1.01, 1e6)),
    };

    public SizeLaw AnyLaw(double scale) => _random.Next(10) switch
    {
        0 => Lomax.FromMean(1 + LogUniform(0.2, 5), scale),
        1 => Pareto.FromMin(1 + LogUniform(0.2, 5), scale),
        2 => Weibull.FromMean(LogUniform(0.1, 100), scale),
        3 => Gamma.FromMeanAndScv(scale, LogUniform(1e-4, 100)),
        4 => Lognormal.FromMeanAndScv(scale, LogUniform(0.1, 1000)),
        _ => RoughLaw(scale),
    };

    public SizeLaw PhaseLaw(double scale) => _random.Next(4) switch
    {
        0 => Exponential.FromMean(scale),
        1 => Erlang.FromMean(_random.Next(2, 20), scale),
        2 => Hyperexponential.FromMeanAndScv(scale, LogUniform(1, 1000)),
        _ => GeneralPhaseType.FromGenerator([0.25, 0.75], [[-3 / scale, 3 / scale], [1 / scale, -LogUniform(1.1, 30) / scale]]),
    };

    /// <summary>Two or three classes with unequal weights, in batches of their own or joint ones.</summary>
    public DpsModel Model(Func<double, SizeLaw> law)
    {
        (SizeLaw Size, double Weight)[] classes = [.. Enumerable.Range(0, OneOf(2, 2, 3)).Select(_ => (law(Scale()), Scale()))];
        double load = Load();
        double[] shares = Array.ConvertAll(classes, _ => LogUniform(0.05, 1));
        double LoadOf(int k) => load * shares[k] / shares.Sum();
        if (_random.Next(4) > 0)
        {
            return new([.. classes.Select((c, k) => new JobClass(LoadOf(k) / c.Size.Mean, c.Size, c.Weight, Batch()))]);
        }

        return DpsModel.WithJointBatches(classes, classes.Select((_, kind) =>
        {
            int[] jobs = [.. classes.Select((_, k) => k == kind ? OneOf(1, 3) : OneOf(0, 1))];
            return new JointBatch(LoadOf(kind) / classes.Select((given, k) => jobs[k] * given.Size.Mean).Sum(), [.. jobs]);
        }));
    }

    /// <summary>No size, any size, or one that ends in virtual time where an atom of some class does, or two in a row.</summary>
    public double? Size(DpsModel model, int k)
    {
        JobClass other = OneOf([.. model.Classes]);
        double aligned = other.Size.Quantile(0.75) / other.Weight * model.Classes[k].Weight;
        return OneOf<double?>(null, null, aligned, 2 * aligned, aligned * (1 + LogUniform(1e-6, 1e-2)), LogUniform(1e-3, 1e6));
    }
}
