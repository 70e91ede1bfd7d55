using System.Globalization;
using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing.Tests.Exact.Renewal;

/// <summary>The estimated error against the true one, on hard models. DPS_HARD_MODELS sets how many each test takes.</summary>
public class ErrorEstimateTests
{
    private static readonly int Count =
        int.Parse(Environment.GetEnvironmentVariable("DPS_HARD_MODELS") ?? "25", CultureInfo.InvariantCulture);

    [Fact]
    public void It_covers_the_distance_to_the_phase_type_solver() => Study(random =>
    {
        DpsModel model = random.Model(random.PhaseLaw);
        double? size = random.Size(model, 0);
        double truth = model.Exact(size is null ? Metric.MeanSojourn : Metric.SojournGivenSize, 0, size ?? 0);
        return (Integrate(model, 0, size), truth);
    });

    [Fact]
    public void It_covers_the_distance_to_plain_processor_sharing() => Study(random =>
    {
        DpsModel model = new([.. random.Model(random.AnyLaw).Classes.Select(given => new JobClass(given.Rate, given.Size))]);
        double? size = random.Size(model, 0);
        return (Integrate(model, 0, size), (size ?? model.Classes[0].Size.Mean) / (1 - model.Load));
    });

    /// <summary>
    /// Whatever the weights, the mean work in the queue is Pollaczek and Khinchine's. For a class of size b it is λ b times
    /// the sojourn time of a tagged job whose size is uniform up to b.
    /// </summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void It_covers_the_distance_to_the_conserved_work() => Study(random =>
    {
        JobClass[] classes =
            [.. random.Model(Deterministic.FromMean).Classes.Select(c => new JobClass(c.Rate, c.Size, c.Weight))];
        DpsModel model = new(
        [
            .. classes,
            .. classes.Select(c => new JobClass(0, Uniform.FromBounds(0, c.Size.Mean), c.Weight)),
        ]);
        var parts = classes.Select((_, k) => Integrate(model, classes.Length + k, null)).Zip(classes).ToArray();
        return (
            (parts.Sum(part => part.Second.Load * part.First.Value), parts.Sum(part => part.Second.Load * part.First.Error)),
            classes.Sum(c => c.Load * c.Size.Mean) / 2 / (1 - model.Load));
    });

    /// <summary>The truth here is the same method with six times the horizon and a thirtieth of the tolerance.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void It_covers_the_distance_to_a_much_finer_integral() => Study(random =>
    {
        DpsModel model = random.Model(random.AnyLaw);
        double? size = random.Size(model, 0);
        var finer = new SojournIntegral(new QueueSpectrum(model, order: null, radians: 50_000), 0, size, CancellationToken.None);
        return (Integrate(model, 0, size), finer.Integrate(tolerance: 1e-9).Value);
    });

    [Theory]
    [InlineData(1.01)]
    [InlineData(1.02)]
    public void It_covers_a_tail_too_heavy_to_integrate(double shape)
    {
        (double value, double error) = Integrate(new([Loaded(0.5, Pareto.FromMean(shape, 1))]), 0, null);
        Assert.InRange(Math.Abs(value - 2), error / 10, error);
    }

    private static (double Value, double Error) Integrate(DpsModel model, int jobClass, double? size) =>
        new SojournIntegral(new QueueSpectrum(model, order: null), jobClass, size, CancellationToken.None).Integrate();

    private static void Study(Func<HardModels, ((double Value, double Error) Found, double Truth)> trial)
    {
        var trials = Enumerable.Range(0, Count).Select(seed => trial(new HardModels(seed)))
            .Select(t => (True: Math.Abs(t.Found.Value / t.Truth - 1), Estimated: t.Found.Error / t.Truth)).ToArray();
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"largest error {trials.Max(t => t.True):0.0e0}, estimate {trials.Max(t => t.Estimated):0.0e0}, "
            + $"error over estimate {trials.Max(t => t.True / t.Estimated):0.00}");
        Assert.All(trials, t => Assert.InRange(t.Estimated, t.True, 1e-6));
    }
}
