using DpsCluster.Queueing;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>Each discipline's means, with W1's classes at load 0.9, beside the baseline on W1.</summary>
internal static class ServersSuite
{
    private const double BaselineJobs = 1e7;

    public static SimulationSuite.Case[] Cases { get; } =
    [
        new(Workload.W1.On(Discipline.Gps, 4), 1e8),
        new(Workload.W1.On(Discipline.Dps, 4), 1e8),
        new(Workload.W1.On(Discipline.Priority, 4), 1e8),
        .. from discipline in Enum.GetValues<Discipline>()
           from cores in (int[])[1, 4]
           select new SimulationSuite.Case(Workload.Lognormal.On(discipline, cores), 1e7),
    ];

    public static void Run(Options options)
    {
        var table = new Table("Work", "Baseline on W1, M jobs/s", "Ours, M jobs/s", "Ratio");
        foreach (var (workload, jobs) in Cases.Where(row => options.Includes(row.Workload.Name)))
        {
            double theirs = 0, ours = 0;
            for (int seed = 1; seed <= options.Rounds; seed++)
            {
                theirs = Math.Max(theirs, Baseline.Run(Workload.W1, BaselineJobs, seed).JobsPerSecond);
                ours = Math.Max(ours, workload.Time(jobs, seed).JobsPerSecond);
            }

            table.Row(workload.Name, Table.Rounded(theirs / 1e6), Table.Rounded(ours / 1e6), $"{Table.Rounded(ours / theirs)}×");
        }
    }

    /// <summary>
    /// The tool's peak memory in a long run and in one ten times as long, with bursts and closed users on 4 cores.
    /// </summary>
    public static void RunMemory(Options options)
    {
        using var tool = new Tool();
        var table = new Table("Discipline", "MB at 3e7 jobs", "MB at 3e8 jobs", "Ratio");
        foreach (string discipline in ((string[])["gps", "fcfs", "srpt", "las"]).Where(options.Includes))
        {
            double[] peaks = Array.ConvertAll([3e7, 3e8], jobs => tool.With($$$"""
                model:
                  servers: 4
                  discipline: {{{discipline}}}
                  classes:
                    - load: 0.5
                      size: {law: lognormal, mean: 2, scv: 4}
                      arrivals: {process: bursts, levels: [1, 3], durations: [90, 10]}
                    - {users: 10, think: {law: exponential, mean: 10}, size: {law: lognormal, mean: 1, scv: 4}}
                metrics: [p99]
                methods: [simulation]
                simulation: {jobs: {{{jobs}}}}
                """).Run("run sweep.yaml --quiet").PeakMegabytes);
            table.Row(discipline, $"{peaks[0]:0}", $"{peaks[1]:0}", $"{peaks[1] / peaks[0]:0.00}×");
        }
    }
}
