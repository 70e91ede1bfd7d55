using System.Globalization;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>
/// The tool on a sweep of 60 weights over a log of 100 bytes a row, from reading the file to storing the results.
/// </summary>
internal static class LogsSuite
{
    private const int Weights = 60;

    public static void Run(Options options)
    {
        using var tool = new Tool();
        var table = new Table("Work", "CPU s", "Clock s", "Peak MB", "M jobs per CPU s", "Baseline on W1", "Ratio");
        foreach (int jobs in (int[])[1_000_000, 10_000_000])
        {
            tool.With($$"""
                sweep: {d: [dps], w: {from: 0.1, to: 100, count: {{Weights}}, scale: log} }
                model:
                  discipline: d
                  log: {file: log.csv, time: start, class: tenant, size: cpu_ms / 1000}
                  classes: [{name: gold, weight: w}]
                metrics: [mean_sojourn, p99]
                """).Add("log.csv", Rows(jobs));
            foreach (string rule in ((string[])["dps", "gps"]).Where(options.Includes))
            {
                double theirs = Enumerable.Range(1, options.Rounds)
                    .Max(seed => Baseline.Run(Workload.W1, 1e7, seed).JobsPerSecond);
                var cost = Enumerable.Range(0, jobs > 1e6 ? 1 : options.Rounds)
                    .Select(round => tool.Run($"run sweep.yaml --quiet --store {rule}{round}.db --set sweep.d=[{rule}]"))
                    .MinBy(one => one.CpuSeconds)!;
                double ours = (double)Weights * jobs / cost.CpuSeconds;
                table.Row(
                    $"{rule}, {jobs:N0} jobs",
                    $"{cost.CpuSeconds:0.0}",
                    $"{cost.Seconds:0.0}",
                    $"{cost.PeakMegabytes:0}",
                    Table.Rounded(ours / 1e6),
                    Table.Rounded(theirs / 1e6),
                    $"{Table.Rounded(ours / theirs)}×");
            }
        }
    }

    /// <summary>W1's traffic, in units of 10 ms.</summary>
    private static IEnumerable<string> Rows(int jobs)
    {
        var (random, time) = (new Random(1), new DateTime(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        yield return "start,client,url,status,tenant,cpu_ms";
        for (int job = 0; job < jobs; job++)
        {
            bool isGold = random.NextDouble() < 0.585;
            double size = -(isGold ? 10 : 20) * Math.Log(1 - random.NextDouble());
            time = time.AddMilliseconds(-14.15 / 0.9 * Math.Log(1 - random.NextDouble()));
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"{time:O},198.51.100.{job % 250},/api/v2/orders/{job:D12}/items?page=1,200,"
                + $"{(isGold ? "gold" : "bulk")},{size:0.000}");
        }
    }
}
