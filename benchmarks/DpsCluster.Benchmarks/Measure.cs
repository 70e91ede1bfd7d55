using System.ComponentModel;
using System.Diagnostics;

namespace DpsCluster.Benchmarks;

internal static class Measure
{
    /// <summary>
    /// The CPU time of the whole process while it does some work, which a busy machine distorts less than the clock's.
    /// </summary>
    public static double CpuSeconds(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    }

    /// <summary>Runs a program to its end and returns its standard output.</summary>
    public static string Output(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        try
        {
            using var process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new BenchmarkException($"{start.FileName} exited with {process.ExitCode}.");
        }
        catch (Win32Exception error)
        {
            throw new BenchmarkException($"{start.FileName} could not be started; is it installed? {error.Message}");
        }
    }
}
