using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Simulation.Means;

/// <summary>Short ways to simulate a model's mean sojourn times.</summary>
internal static class MeanRuns
{
    /// <summary>Sizes of mean 2 and 1, weights 1 and 3, shares 0.415 and 0.585.</summary>
    public static DpsModel TwoClasses(double load, Func<double, SizeLaw>? law = null, BatchLaw? batch = null)
    {
        law ??= Exponential.FromMean;
        return new([new(0.415 * load / 1.415, law(2), 1, batch), new(0.585 * load / 1.415, law(1), 3, batch)]);
    }

    /// <summary>The sojourn time of each class, and last of an arbitrary job.</summary>
    public static Query[] Queries(DpsModel model) =>
        [.. model.Each(Metric.MeanSojourn), new(Metric.MeanSojourn, Query.AllClasses)];

    public static MeanExperiment Experiment(DpsModel model, bool controls = true, IMeanSimulator? simulator = null) => new(
        model, [.. Enumerable.Range(0, model.Classes.Length + 1)], [.. Queries(model)],
        new() { ControlVariates = controls }, simulator);

    public static Estimate[] Run(this Experiment experiment, double? precision, double jobs = 1e9, long seed = 1) =>
        [.. new SimulationRun(experiment, 0.95, (long)jobs).RunUntil(precision, seed, CancellationToken.None).Estimates];

    public static double[] Truth(DpsModel model) => [.. Queries(model).Select(query => model.Value("exact", query))];

    /// <summary>Each estimate is sound and within five standard errors of the truth.</summary>
    public static void Agree(IEnumerable<double> truths, IEnumerable<Estimate> estimates) =>
        Assert.All(truths.Zip(estimates), pair => Assert.True(
            pair.Second.Status == IntervalStatus.Valid
                && Math.Abs(pair.Second.Value - pair.First) <= 1.25 * (pair.Second.High - pair.Second.Low),
            $"expected {pair.First}, got {pair.Second}"));
}
