using DpsCluster.Queueing;
using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Exact.Inversion;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>Exact percentiles: their cost in baseline jobs, and the <see cref="InversionStudy"/> at full size.</summary>
internal static class InversionSuite
{
    private const int Models = 200;

    public static void Run(Options options)
    {
        // Each round builds its laws afresh, so that it pays for fitting them.
        (string Name, Func<DpsModel> Model)[] cases =
        [
            ("W1", () => Workload.TwoClasses(Exponential.FromMean)),
            ("W1 at load 0.99", () => (DpsModel)Workload.W1.At(0.99).Model),
            ("lognormal, scv 4", () => Workload.TwoClasses(mean => Lognormal.FromMeanAndScv(mean, 4))),
            ("20 exponential classes",
                () => new([.. Enumerable.Range(1, 20).Select(k => new JobClass(0.045 / k, Exponential.FromMean(k), 21 - k))])),
            ("geometric batches of mean 4", () => (DpsModel)Workload.Bursty.Model),
            ("Lomax, shape 3", () => Workload.TwoClasses(mean => Lomax.FromMean(3, mean))),
            ("deterministic", () => Workload.TwoClasses(Deterministic.FromMean)),
        ];
        var table = new Table("Every class's 0.99 quantile", "Seconds", "M baseline jobs");
        foreach (var (name, build) in cases.Where(row => options.Includes(row.Name)))
        {
            double speed = 0, seconds = double.PositiveInfinity;
            for (int round = 0; round < options.Rounds; round++)
            {
                speed = Math.Max(speed, Baseline.Run(Workload.W1, 1e7, round + 1).JobsPerSecond);
                seconds = Math.Min(seconds, Measure.CpuSeconds(() => Solve(build())));
            }

            table.Row(name, Table.Rounded(seconds), Table.Rounded(seconds * speed / 1e6));
        }
    }

    public static void RunStudy(Options options)
    {
        var trials = Enumerable.Range(options.FirstSeed, Models).AsParallel().Select(InversionStudy.Run).ToList();
        var table = new Table(
            "Models", "Trials", "Ok", "Six digits", "By the chain", "By a finer pass", "Worst error over estimate", "Means",
            "Worst mean", "Intervals", "Covered");
        var families = trials.GroupBy(trial => InversionStudy.Families[trial.Family].Name);
        foreach (var group in families.Concat(trials.GroupBy(_ => "all")))
        {
            table.Row(
                group.Key,
                $"{group.Count()}",
                $"{group.Count(trial => trial.Answer.Status == Status.Ok)}",
                $"{group.Count(trial => trial.Error <= ValueWithError.Tolerance)}",
                $"{group.Count(trial => trial.IsByChain)}",
                $"{group.Count(trial => trial is { IsByChain: false, Shortfall: not null })}",
                $"{group.Max(trial => trial.Shortfall):0.00}",
                $"{group.Count(trial => trial.MeanError is not null)}",
                $"{group.Max(trial => Math.Abs(trial.MeanError ?? 0)):0.0e0}",
                $"{group.Count(trial => trial.IsCovered is not null)}",
                $"{group.Average(trial => trial.IsCovered is { } holds ? holds ? 1 : 0 : (double?)null):0.0%}");
        }

        foreach (var trial in trials.Where(one => one.Shortfall > 1 || one.Answer.Note is not null || one.IsCovered == false))
        {
            Console.WriteLine(
                $"seed {trial.Seed}, {trial.Query.Metric} at {trial.Query.At:G4}: {trial.Answer}, "
                + $"error over estimate {trial.Shortfall:G2}, covered {trial.IsCovered}");
        }
    }

    private static void Solve(DpsModel model)
    {
        Query[] queries = [.. model.Classes.Select((_, k) => new Query(Metric.SojournQuantile, k, 0.99))];
        var answers = new Answer[queries.Length];
        DpsSolver.Solve(model, queries, answers, CancellationToken.None);
        if (Array.FindIndex(answers, answer => answer.Status != Status.Ok) is >= 0 and var wrong)
        {
            throw new BenchmarkException($"A quantile is not ok: {answers[wrong].Note}");
        }
    }
}
