using DpsCluster.Queueing;
using DpsCluster.Queueing.Tests.Simulation;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>The <see cref="CoverageStudy"/> at full size: by metric, by type of model and by rare event.</summary>
internal static class CoverageSuite
{
    public static void Run(Options options)
    {
        var settings = new SimulationSettings { Precision = options.Precision, MaxJobs = 50_000_000 };
        var table = new Table("Rows", "Trials", "Rare event", "Ok", "Ok, no rare event", "Covered", "Far misses", "Passes");
        var metrics = CoverageStudy.Metrics.Where(metric => options.Includes(metric.Name)).ToList();
        Func<string, bool> includes = metrics.Count > 0 ? _ => true : options.Includes;
        List<CoverageStudy.Trial> all = [];
        foreach (var metric in metrics.Count > 0 ? metrics : [.. CoverageStudy.Metrics])
        {
            var trials = CoverageStudy.Run(metric.Metric, options.FirstSeed, options.Seeds, settings, includes);
            all.AddRange(Row(table, metric.Name, trials));
        }

        foreach (var group in all.GroupBy(trial => trial.Kind).Concat(all.GroupBy(trial => $"rare event: {trial.Rarity}")))
        {
            Row(table, group.Key, [.. group]);
        }

        Row(table, "all", all, judgesFarMisses: true);
        foreach (var trial in all.Where(trial => trial.IsOk ? trial.Miss > 2 : trial.Rarity == Rarity.None).Take(60))
        {
            var (value, low, high, _, note) = trial.Estimate;
            Console.WriteLine(
                $"{(trial.IsOk ? "far miss" : "not ok")}: seed {trial.Seed}, {trial.Kind}, {trial.Rarity}, "
                + $"{trial.Query.Metric} of {trial.Query.Class} at {trial.Query.At:G3}: {trial.Truth:G5}, "
                + $"but {value:G5} in [{low:G5}, {high:G5}] after {trial.Jobs:0.0e0} jobs {note}");
        }
    }

    private static List<CoverageStudy.Trial> Row(
        Table table, string name, List<CoverageStudy.Trial> trials, bool judgesFarMisses = false)
    {
        var ok = trials.FindAll(trial => trial.IsOk);
        double[] plain = [.. trials.Where(trial => trial.Rarity == Rarity.None).Select(trial => trial.IsOk ? 1.0 : 0)];
        double covered = ok.Average(trial => trial.Holds ? 1.0 : 0), finished = plain.DefaultIfEmpty(double.NaN).Average();
        int far = ok.Count(trial => trial.Miss > 2);
        table.Row(
            name,
            $"{trials.Count:N0}",
            $"{1 - (double)plain.Length / trials.Count:0%}",
            $"{ok.Count:N0}",
            plain.Length > 0 ? $"{finished:0.0%}" : "",
            $"{covered:0.0%}",
            $"{far}",
            Table.Verdict(covered >= 0.93 && !(finished < 0.95) && !(judgesFarMisses && 1000 * far >= ok.Count)));
        return trials;
    }
}
