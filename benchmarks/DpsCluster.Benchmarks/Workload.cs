using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Benchmarks;

/// <summary>A model to simulate, and the name and parameter of its size law where the baseline can run it.</summary>
internal sealed record Workload(string Name, QueueModel Model, string? BaselineLaw = null, double Parameter = 0)
{
    /// <summary>
    /// Two classes with exponential sizes of mean 2 and 1, weights 1 and 3, shares 0.415 and 0.585, at load 0.9.
    /// </summary>
    public static Workload W1 { get; } = new("W1", TwoClasses(Exponential.FromMean), "exp");

    public static Workload Deterministic { get; } = new("deterministic", TwoClasses(Queueing.Deterministic.FromMean), "det");

    public static Workload Lomax { get; } =
        new("Lomax, shape 3", TwoClasses(mean => Queueing.Lomax.FromMean(3, mean)), "lomax", 3);

    public static Workload Lognormal { get; } =
        new("lognormal, scv 4", TwoClasses(mean => Queueing.Lognormal.FromMeanAndScv(mean, 4)), "lognormal", 4);

    public static Workload Bursty { get; } =
        new("geometric batches of mean 4", TwoClasses(Exponential.FromMean, new GeometricBatch(4)));

    public static Workload Erlang { get; } =
        new("Erlang-4 with exponential", TwoClasses(mean => Queueing.Erlang.FromMean(mean == 2 ? 4 : 1, mean)));

    public static Workload FourClasses { get; } = new Workload(
        "4 exponential classes",
        new DpsModel([.. Enumerable.Range(1, 4).Select(k => new JobClass(1, Exponential.FromMean(5 - k), k))]),
        "exp").At(0.9);

    public static Workload JointBatches { get; } = new(
        "2 classes with joint batches",
        DpsModel.WithJointBatches(
            [(Exponential.FromMean(2), 1), (Exponential.FromMean(1), 3)],
            [new(0.1, [1, 0]), new(0.1, [0, 1]), new(0.075, [1, 2]), new(0.06, [2, 1])]));

    /// <summary>What is asked of each class.</summary>
    public Query Question { get; init; } = new(Metric.MeanSojourn, 0);

    public Query[] Queries => [.. Model.Classes.Select((_, k) => Question with { Class = k })];

    /// <summary>The same model, asked for each class's 0.99 quantile.</summary>
    public Workload P99 => this with { Name = $"p99, {Name}", Question = new(Metric.SojournQuantile, 0, 0.99) };

    public Workload At(double load) => this with
    {
        Model = new DpsModel([.. Model.Classes.Select(c => new JobClass(c.Rate * load / Model.Load, c.Size, c.Weight, c.Batch))]),
    };

    /// <summary>The same classes, at the same load, on another server.</summary>
    public Workload On(Discipline discipline, int cores) => new(
        $"{discipline.ToString().ToLowerInvariant()} on {cores}, {Name}",
        ServerModel.Of(new(discipline, cores), [.. Model.Classes.Select(c => new ClassArrivals(c.AtRate(cores * c.Rate)))]));

    /// <summary>Plans and runs the simulation as a campaign does: to a precision, or else for so many jobs.</summary>
    public SimulationRun Simulate(double? precision, double jobs, int seed)
    {
        // Under priority the upper class has a run of its own. The first class's run holds both.
        var experiment = SimulationMethod.Plan(Model, Queries, new SimulationSettings(), new Answer[Model.Classes.Length])[0];
        return new SimulationRun(experiment, 0.95, (long)jobs).RunUntil(precision, seed, CancellationToken.None);
    }

    /// <summary>Times a run, planning and intervals included. Jobs past the length asked are paid for but not counted.</summary>
    public Sample Time(double jobs, int seed)
    {
        Estimate[] estimates = [];
        double seconds = Measure.CpuSeconds(() => estimates = [.. Simulate(null, jobs, seed).Estimates]);
        return new(jobs, jobs / seconds, [.. estimates.Select(estimate => (estimate.High - estimate.Low) / 2)]);
    }

    public static DpsModel TwoClasses(Func<double, SizeLaw> law, BatchLaw? batch = null) =>
        new([new(0.415 * 0.9 / 1.415, law(2), 1, batch), new(0.585 * 0.9 / 1.415, law(1), 3, batch)]);
}
