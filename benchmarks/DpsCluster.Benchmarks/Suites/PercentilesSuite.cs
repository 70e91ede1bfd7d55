namespace DpsCluster.Benchmarks.Suites;

/// <summary>Simulated quantiles beside the baseline's means on W1: jobs a second, and the cost of a precision of 1%.</summary>
internal static class PercentilesSuite
{
    private const double Jobs = 1e7, Precision = 0.01;

    /// <summary>The length of a run varies with its seed, so each round averages the cost over this many.</summary>
    private const int SeedsPerRound = 4;

    public static Workload[] Cases { get; } = [Workload.W1.P99, Workload.Lognormal.P99];

    public static void Run(Options options)
    {
        var table = new Table("Work", "Baseline on W1, M jobs/s", "Ours, M jobs/s", "Ratio", "M jobs to 1%", "M baseline jobs");
        foreach (var workload in Cases.Where(row => options.Includes(row.Name)))
        {
            // The runtime's compiler is not timed.
            workload.Simulate(Precision / 2, 1e9, seed: 0);
            double theirs = 0, ours = 0, jobs = 0, seconds = 0;
            for (int round = 0; round < options.Rounds; round++)
            {
                theirs = Math.Max(theirs, Baseline.Run(Workload.W1, Jobs, round + 1).JobsPerSecond);
                ours = Math.Max(ours, workload.Time(Jobs, round + 1).JobsPerSecond);
                foreach (int seed in Enumerable.Range(1 + round * SeedsPerRound, SeedsPerRound))
                {
                    seconds += Measure.CpuSeconds(() => jobs += workload.Simulate(Precision, 1e9, seed).Jobs);
                }
            }

            double runs = options.Rounds * SeedsPerRound, cost = seconds / runs * theirs;
            table.Row(
                workload.Name,
                Table.Rounded(theirs / 1e6),
                Table.Rounded(ours / 1e6),
                $"{Table.Rounded(ours / theirs)}×",
                Table.Rounded(jobs / runs / 1e6),
                Table.Rounded(cost / 1e6));
        }
    }
}
