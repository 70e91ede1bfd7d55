namespace DpsCluster.Benchmarks.Suites;

/// <summary>Time and peak memory of the tool as sweeps and simulations grow.</summary>
internal static class ScaleSuite
{
    public static void Run(Options options)
    {
        using var tool = new Tool();
        var table = new Table("Work", "1 million points", "10 million points", "Time ratio", "Target", "Verdict");
        foreach (var (small, large) in Steps(tool, 1e6).Zip(Steps(tool, 1e7)))
        {
            double ratio = large.Cost.Seconds / small.Cost.Seconds;
            bool met = small.Cost.PeakMegabytes < 500 && large.Cost.PeakMegabytes < 600 && ratio <= 12;
            table.Row(small.Name, Describe(small.Cost), Describe(large.Cost), $"{ratio:0.0}×", "12×; 500 and 600 MB", Table.Verdict(met));
        }

        Console.WriteLine();
        table = new Table("Work", "Cost");
        foreach (double jobs in (double[])[2e9, 4e10])
        {
            table.Row($"one simulation of {jobs:0e0} jobs", Describe(tool.With(Tool.LongSimulation(jobs)).Run("run sweep.yaml --quiet")));
        }

        tool.With("model: {classes: [{load: 0.5, size: {law: empirical, file: sizes.csv, column: bytes}}]}")
            .Add("sizes.csv", $"bytes\n{string.Join('\n', Enumerable.Range(1, 1_000_000))}");
        table.Row("one point on a trace of a million rows", Describe(tool.Run("run sweep.yaml --quiet")));
    }

    private static List<(string Name, Cost Cost)> Steps(Tool tool, double points)
    {
        List<(string, Cost)> steps = [("run", tool.With(Tool.ExactSweep(points)).Run("run sweep.yaml --quiet"))];
        long half = new FileInfo(tool.Store).Length / 2;
        tool.With(Tool.ExactSweep(points))
            .Run("run sweep.yaml --quiet", killWhen: () => new FileInfo(tool.Store) is { Exists: true } store && store.Length > half);
        steps.Add(("resume after a kill half way", tool.Run("resume sweep --quiet")));
        steps.Add(("export as CSV", tool.Run("export sweep")));
        steps.Add(("export as Parquet", tool.Run("export sweep --out sweep.parquet")));
        steps.Add(("add a method, reusing the rest", tool.Run("run sweep.yaml --quiet --set methods=[exact,interpolation,heavy_traffic]")));
        return steps;
    }

    private static string Describe(Cost cost) => $"{cost.Seconds:0.0} s, {cost.PeakMegabytes:0} MB";
}
