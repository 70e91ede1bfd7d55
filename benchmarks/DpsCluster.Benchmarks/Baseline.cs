using System.Globalization;

namespace DpsCluster.Benchmarks;

/// <summary>The C++ simulator in benchmarks/baseline, compiled for this processor at its first use.</summary>
internal static class Baseline
{
    private static readonly Lazy<string> Program = new(() =>
    {
        string program = Path.Combine(AppContext.BaseDirectory, "dps_baseline");
        Measure.Output(new("g++", ["-O3", "-march=native", "-o", program, program + ".cpp"]));
        return program;
    });

    public static Sample Run(Workload workload, double jobs, int seed)
    {
        var classes =
            workload.Model.Classes.Select(c => $"{workload.BaselineLaw}:{c.Size.Mean}:{workload.Parameter}:{c.Weight}:{c.Rate}");
        double[][] lines =
        [
            .. Measure.Output(new(Program.Value, [$"{jobs}", $"{seed}", .. classes]))
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(' ').Where((_, i) => i % 2 == 1).Select(Number).ToArray()),
        ];
        return new(jobs, lines[0][0], [.. lines[1..].Select(line => line[1])]);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}

/// <summary>One timed simulation.</summary>
/// <param name="HalfWidths">Of each class's 95% interval for its mean sojourn time.</param>
internal sealed record Sample(double Jobs, double JobsPerSecond, double[] HalfWidths);
