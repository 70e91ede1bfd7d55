namespace DpsCluster.Benchmarks.Suites;

/// <summary>The whole cost of a cheap point: built, solved twice, judged and persisted by the real tool.</summary>
internal static class SweepSuite
{
    private const double Small = 1e6, Large = 6e6;

    public static void Run(Options options)
    {
        using var tool = new Tool();
        double baseline = 0, small = double.PositiveInfinity, large = double.PositiveInfinity;
        for (int round = 1; round <= Math.Min(options.Rounds, 3); round++)
        {
            baseline = Math.Max(baseline, Baseline.Run(Workload.W1, 1e7, round).JobsPerSecond);
            small = Math.Min(small, tool.With(Tool.ExactSweep(Small)).Run("run sweep.yaml --quiet").CpuSeconds);
            large = Math.Min(large, tool.With(Tool.ExactSweep(Large)).Run("run sweep.yaml --quiet").CpuSeconds);
        }

        // The difference of two sweeps leaves start-up aside.
        double point = (large - small) / (Large - Small);
        new Table("Work", "CPU time", "In baseline jobs").Row(
            "one point of exact and interpolation",
            $"{Table.Rounded(point * 1e6)} µs",
            Table.Rounded(point * baseline));
    }
}
