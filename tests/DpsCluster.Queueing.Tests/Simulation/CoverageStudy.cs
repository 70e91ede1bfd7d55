using System.Collections.Concurrent;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Tests.Simulation;

/// <summary>
/// Simulates one number of each of many random models under the real stopping rule, and sets it against <c>exact</c>. Each
/// trial follows from its seed alone, but is passed over if <c>exact</c> is slow. The benchmarks run it at full size.
/// Seeds from 1,000,000,000 on were used in choosing the engine's constants, so they measure nothing.
/// </summary>
internal static class CoverageStudy
{
    /// <summary>Smaller probabilities are rare events themselves, and are asked only of the rare-tail sampler.</summary>
    private const double LeastProbability = 1e-3, LeastSampled = 1e-12;

    /// <summary>A server with a rare event seldom ends soon, and the danger lies in the runs that do.</summary>
    private const long LongestRareServerRun = 10_000_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.5);

    /// <summary>The metrics that <c>exact</c> gives quickly. The inversion's study has the slowdown's quantiles.</summary>
    public static IEnumerable<MetricInfo> Metrics => MetricInfo.All.Where(info => info.Metric != Metric.SlowdownQuantile);

    /// <summary>Trials of a metric from a first seed on, until so many have ended ok.</summary>
    public static List<Trial> Run(
        Metric metric, int firstSeed, int okRows, SimulationSettings settings, Func<string, bool> includes)
    {
        List<Trial> trials = [];
        for (int seed = firstSeed, missing; (missing = okRows - trials.Count(trial => trial.IsOk)) > 0; seed += missing)
        {
            var seeds = Partitioner.Create([.. Enumerable.Range(seed, missing)], loadBalance: true);
            trials.AddRange(seeds.AsParallel().Select(one => Try(metric, one, settings, includes)).OfType<Trial>());
        }

        return trials;
    }

    /// <summary>Null if <c>exact</c> does not cover the model, or the model fixes the value.</summary>
    public static Trial? Try(Metric metric, int seed, SimulationSettings settings, Func<string, bool> includes)
    {
        var random = new Random((int)new Fingerprint().Add(seed).Add((int)metric).Value);
        var (kind, rarity, model) = StudyModels.Draw(random, metric);
        var query = Ask(random, model, metric);
        Answer[] answers = [default];
        settings =
            settings with { MaxJobs = model is ServerModel && rarity != Rarity.None ? LongestRareServerRun : settings.MaxJobs };
        if (!includes($"{kind}, {rarity}") || model.Instability is not null
            || SimulationMethod.Plan(model, [query], settings, answers) is not [var experiment])
        {
            return null;
        }

        var exact = Solve(model, query);
        bool isProbability =
            metric is Metric.Blocking or Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf or Metric.SojournTail;
        double least = experiment is RareTailExperiment ? LeastSampled : LeastProbability;
        if (exact.Status != Status.Ok || (isProbability && exact.Value < least))
        {
            return null;
        }

        // A run that the model shows to be too short at its limit would end imprecise, and is not waited for.
        var run = new SimulationRun(experiment, settings.Confidence, settings.JobLimit);
        do
        {
            run.Add(experiment.RunSlice(seed, run.Slices, run.NextSliceJobs, CancellationToken.None));
        }
        while (!run.AtLimit && !(settings.Target is { } precision && run.Meets(precision))
            && !(run.Estimates[0].LeastJobs > settings.JobLimit));

        var estimate = run.Estimates[0];
        return new Trial(
            seed, kind, rarity, query, exact.Value, estimate, settings.Judge(estimate).Status == Status.Ok, run.Jobs);
    }

    private static Answer Solve(QueueModel model, Query query)
    {
        using var patience = new CancellationTokenSource(Patience);
        Answer[] answers = [default];
        try
        {
            Methods.ExactFormula.Evaluate(model, [query], answers, patience.Token);
            return answers[0];
        }
        catch (OperationCanceledException)
        {
            return default;
        }
    }

    private static Query Ask(Random random, QueueModel model, Metric metric)
    {
        var info = MetricInfo.Of(metric);
        int k = random.Next(info.Overall ? -1 : 0, info.PerClass ? model.Classes.Length : 0);
        double size = model.Classes[Math.Max(k, 0)].Size.Mean;
        if (info.At == AtKind.Counts)
        {
            return Query.JointPmf(model.Classes.Select(_ => random.Next(3)));
        }

        return new Query(metric, k, info.At switch
        {
            AtKind.Size => size * Math.Pow(100, random.NextDouble() - 0.6),
            AtKind.Time => size * Math.Pow(model is DpsModel { HasEqualWeights: true } ? 400 : 60, random.NextDouble()) / 2,
            AtKind.Probability => random.GetItems([0.1, 0.5, 0.9, 0.99, 0.999], 1)[0],
            AtKind.Count => random.Next(7),
            _ => 0,
        });
    }

    public sealed record Trial(
        int Seed, string Kind, Rarity Rarity, Query Query, double Truth, Estimate Estimate, bool IsOk, long Jobs)
    {
        /// <summary>The distance to the truth beyond the six digits that <c>exact</c> promises, in half-widths.</summary>
        public double Miss =>
            Beyond(Estimate.Value, Estimate.Value) is > 0 and var gap ? 2 * gap / (Estimate.High - Estimate.Low) : 0;

        public bool Holds => Beyond(Estimate.Low, Estimate.High) <= 0;

        private double Beyond(double low, double high) => Math.Max(low - Truth, Truth - high) - 1e-6 * Truth;
    }
}
