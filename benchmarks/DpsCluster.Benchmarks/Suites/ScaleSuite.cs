namespace DpsCluster.Benchmarks.Suites;

/// <summary>Time and peak memory of the tool as sweeps and simulations grow.</summary>
internal static class ScaleSuite
{
    private const string RunSweep = "run sweep.yaml --quiet", ThreeMethods = "methods=[exact,interpolation,heavy_traffic]";

    public static void Run(Options options)
    {
        using var tool = new Tool();
        var table = new Table("Work", "1 million points", "10 million points", "Time ratio");
        foreach (var (small, large) in Steps(tool, 1e6).Zip(Steps(tool, 1e7)))
        {
            double ratio = large.Cost.Seconds / small.Cost.Seconds;
            table.Row(small.Name, Describe(small.Cost), Describe(large.Cost), $"{ratio:0.0}×");
        }

        Console.WriteLine();
        table = new Table("Work", "Cost");
        foreach (double jobs in (double[])[2e9, 4e10])
        {
            table.Row($"one simulation of {jobs:0e0} jobs", Describe(tool.With(Tool.LongSimulation(jobs)).Run(RunSweep)));
        }

        tool.With("model: {classes: [{load: 0.5, size: {law: empirical, file: sizes.csv, column: bytes}}]}")
            .Add("sizes.csv", $"bytes\n{string.Join('\n', Enumerable.Range(1, 1_000_000))}");
        table.Row("one point on a trace of a million rows", Describe(tool.Run(RunSweep)));
    }

    /// <summary>Runs ten million points again with a change, and sets that against running the changed campaign afresh.</summary>
    public static void RunReuse(Options options)
    {
        (string Name, string Setting)[] changes =
        [
            ("add a method", ThreeMethods),
            ("another threshold", "outliers.threshold=0.1"),
            ("drop a few points", "where=load>0.06"),
        ];
        using var tool = new Tool();
        var table = new Table("Change", "The run before it", "After that run", "Afresh", "Ratio");
        foreach (var (name, setting) in changes.Where(change => options.Includes(change.Name)))
        {
            List<Cost> first = [], after = [], fresh = [];
            for (int round = 0; round < options.Rounds; round++)
            {
                first.Add(tool.With(Tool.ExactSweep(1e7)).Run(RunSweep));
                after.Add(tool.Run($"{RunSweep} --set {setting}"));
                fresh.Add(tool.With(Tool.ExactSweep(1e7)).Run($"{RunSweep} --set {setting}"));
            }

            double ratio = Best(after).Seconds / Best(fresh).Seconds;
            table.Row(name, Describe(Best(first)), Describe(Best(after)), Describe(Best(fresh)), $"{ratio:0.00}×");
        }
    }

    /// <summary>Exports one store with this build and with another, such as release 1.0.0, in turn.</summary>
    public static void RunExport(Options options)
    {
        string other = Environment.GetEnvironmentVariable("DPS_OTHER")
            ?? throw new BenchmarkException("Set DPS_OTHER to the path of the dps to compare with, such as release 1.0.0.");

        // Ten million points are 16 GB of JSON lines, which would time the disk.
        (string Name, double Points, string Command)[] formats =
        [
            ("CSV to a pipe, 10 million points", 1e7, "export sweep"),
            ("Parquet, 10 million points", 1e7, "export sweep --out sweep.parquet"),
            ("JSON lines, 1 million points", 1e6, "export sweep --out sweep.jsonl"),
        ];
        using var tool = new Tool();
        string ours = tool.Program;
        var table = new Table("Export", "This build", "The other", "Ratio");
        foreach (var (name, points, command) in formats.Where(format => options.Includes(format.Name)))
        {
            tool.Program = other;
            tool.With(Tool.ExactSweep(points)).Run(RunSweep);
            var rounds = Enumerable.Range(0, options.Rounds).Select(_ => (Ours: By(ours), Other: By(other))).ToList();
            var (best, otherBest) = (Best(rounds.ConvertAll(round => round.Ours)), Best(rounds.ConvertAll(round => round.Other)));
            double ratio = best.Seconds / otherBest.Seconds;
            table.Row(name, Describe(best), Describe(otherBest), $"{ratio:0.00}×");

            Cost By(string program)
            {
                tool.Program = program;
                return tool.Run(command);
            }
        }
    }

    /// <summary>The least time, with the most memory.</summary>
    private static Cost Best(List<Cost> rounds) =>
        rounds.MinBy(cost => cost.Seconds)! with { PeakMegabytes = rounds.Max(cost => cost.PeakMegabytes) };

    private static List<(string Name, Cost Cost)> Steps(Tool tool, double points)
    {
        List<(string, Cost)> steps = [("run", tool.With(Tool.ExactSweep(points)).Run(RunSweep))];
        long half = new FileInfo(tool.Store).Length / 2;
        tool.With(Tool.ExactSweep(points))
            .Run(RunSweep, killWhen: () => new FileInfo(tool.Store) is { Exists: true } store && store.Length > half);
        steps.Add(("resume after a kill half way", tool.Run("resume sweep --quiet")));
        steps.Add(("export as CSV", tool.Run("export sweep")));
        steps.Add(("export as Parquet", tool.Run("export sweep --out sweep.parquet")));
        steps.Add(("add a method", tool.Run($"{RunSweep} --set {ThreeMethods}")));
        return steps;
    }

    private static string Describe(Cost cost) => $"{cost.Seconds:0.0} s, {cost.PeakMegabytes:0} MB";
}
