using System.Diagnostics;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>The simulators under the runtime's switches that narrow its vectors. Each width needs a process of its own.</summary>
internal static class WidthsSuite
{
    public static void Run(Options options)
    {
        string[] switches = ["", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2", "DOTNET_EnableHWIntrinsic"];
        string[][] outputs = [.. switches.Select(disabled => RunChild(disabled, options))];
        var table = new Table(["Work, M jobs/s", .. outputs.Select(lines => lines[0].Split(", ")[^1])]);
        string[][][] rows =
            [.. outputs.Select(lines => lines.Where(line => line.StartsWith('|')).Skip(2).Select(Cells).ToArray())];
        foreach (var (i, row) in rows[0].Index())
        {
            table.Row([row[0], .. rows.Select(width => width[i][1])]);
        }

        static string[] Cells(string line) =>
            line.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    public static void RunAtThisWidth(Options options)
    {
        var table = new Table("Work", "M jobs/s");
        var cases = SimulationSuite.Cases.Concat(ServersSuite.Cases[..3])
            .Concat(PercentilesSuite.Cases.Select(workload => new SimulationSuite.Case(workload, 2e7)));
        foreach (var (workload, jobs) in cases.Where(row => options.Includes(row.Workload.Name)))
        {
            double length = System.Numerics.Vector.IsHardwareAccelerated ? jobs / 4 : jobs / 100;
            double best = Enumerable.Range(1, options.Rounds).Max(seed => workload.Time(length, seed).JobsPerSecond);
            table.Row(workload.Name, Table.Rounded(best / 1e6));
        }
    }

    private static string[] RunChild(string disabled, Options options)
    {
        var start = new ProcessStartInfo(
            "dotnet",
            [typeof(WidthsSuite).Assembly.Location, "throughput", "--only", options.Only, "--rounds", $"{options.Rounds}"]);
        if (disabled != "")
        {
            start.Environment[disabled] = "0";
        }

        return Measure.Output(start).Split('\n', StringSplitOptions.TrimEntries);
    }
}
