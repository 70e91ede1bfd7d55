namespace DpsCluster.Benchmarks.Suites;

/// <summary>Our simulators beside the baseline, taking turns so that both meet the same machine.</summary>
internal static class SimulationSuite
{
    private const double BaselineJobs = 1e7;

    /// <summary>Each runs for a few tenths of a second.</summary>
    public static Case[] Cases { get; } =
    [
        new(Workload.W1, 3e8),
        new(Workload.FourClasses, 2e8),
        new(Workload.JointBatches, 2e8),
        new(Workload.Erlang, 1e8),
        new(Workload.Bursty, 1e8),
        new(Workload.Deterministic, 2e7),
        new(Workload.Lomax, 2e7),
        new(Workload.Lognormal, 2e7),
        new(Workload.W1.At(0.99) with { Name = "W1 at load 0.99" }, 3e8),
    ];

    public static void Run(Options options)
    {
        var table = new Table("Work", "Baseline, M jobs/s", "Ours, M jobs/s", "Ratio", "Efficiency ratio");
        foreach (var (workload, jobs) in Cases.Where(row => options.Includes(row.Workload.Name)))
        {
            // A model that the baseline cannot run is set against the baseline's W1, for speed alone.
            bool comparable = workload.BaselineLaw is not null;
            List<Sample> theirs = [], ours = [];
            for (int seed = 1; seed <= options.Rounds; seed++)
            {
                theirs.Add(Baseline.Run(comparable ? workload : Workload.W1, BaselineJobs, seed));
                ours.Add(workload.Time(jobs, seed));
            }

            double speed = Best(ours) / Best(theirs);

            // Efficiency is 1 / (CPU time × squared half-width). The ratio is that of our worst class.
            double? efficiency =
                comparable ? speed * workload.Queries.Min(q => Variance(theirs, q.Class) / Variance(ours, q.Class)) : null;
            table.Row(
                workload.Name,
                Table.Rounded(Best(theirs) / 1e6) + (comparable ? "" : " (W1)"),
                Table.Rounded(Best(ours) / 1e6),
                Times(speed),
                Times(efficiency));
        }
    }

    private static double Best(List<Sample> samples) => samples.Max(sample => sample.JobsPerSecond);

    /// <summary>The squared half-width times the run's length, over all rounds.</summary>
    private static double Variance(List<Sample> samples, int jobClass) =>
        samples.Average(sample => sample.Jobs * sample.HalfWidths[jobClass] * sample.HalfWidths[jobClass]);

    private static string Times(double? ratio) => ratio is { } value ? $"{Table.Rounded(value)}×" : "";

    public sealed record Case(Workload Workload, double Jobs);
}
