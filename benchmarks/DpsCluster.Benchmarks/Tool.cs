using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using DpsCluster.Actors;

namespace DpsCluster.Benchmarks;

/// <summary>What one run of the tool cost.</summary>
/// <param name="Output">The start of its standard output.</param>
/// <param name="Said">The lines of its standard error, and when each came.</param>
internal sealed record Cost(
    double Seconds, double CpuSeconds, double PeakMegabytes, string Output, List<(double Seconds, string Line)> Said);

/// <summary>
/// The <c>dps</c> tool, run as a user runs it, in a temporary folder. <c>DPS_TOOL</c> names another build of it.
/// </summary>
internal sealed class Tool : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("dps-benchmark-");
    private readonly List<Process> _started = [];

    /// <summary>W1 with its load and its second weight on axes.</summary>
    public static string Sweep(string axes, string rest, string law = "law: exponential") => $$"""
        name: sweep
        sweep: { {{axes}} }
        model:
          type: dps
          load: load
          classes:
            - {share: 0.415, weight: 1, size: { {{law}}, mean: 2 } }
            - {share: 0.585, weight: w, size: { {{law}}, mean: 1 } }
        {{rest}}
        """;

    public static string ExactSweep(double points) => Sweep(
        $"load: {{from: 0.05, to: 0.95, count: {points / 1000}}}, w: {{from: 0.1, to: 10, count: 1000, scale: log}}",
        "methods: [exact, interpolation]");

    public static string LongSimulation(double jobs) =>
        Sweep("load: [0.9], w: [3]", $"methods: [simulation]\nsimulation: {{jobs: {jobs}}}");

    public string Program { get; set; } =
        Environment.GetEnvironmentVariable("DPS_TOOL") ?? Path.Combine(AppContext.BaseDirectory, "dps");

    public string Store => Path.Combine(_folder.FullName, "dps.db");

    /// <summary>Whether the tool's threads must all share one core.</summary>
    public bool IsPinned { get; set; }

    /// <summary>A loopback port that was free a moment ago.</summary>
    public static Endpoint FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return new Endpoint("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
    }

    /// <summary>Writes sweep.yaml, and deletes the store.</summary>
    public Tool With(string campaign)
    {
        Array.ForEach(_folder.GetFiles(), file => file.Delete());
        return Add("sweep.yaml", campaign);
    }

    public Tool Add(string file, params IEnumerable<string> lines)
    {
        File.WriteAllLines(Path.Combine(_folder.FullName, file), lines);
        return this;
    }

    public Process Start(string arguments)
    {
        string[] command = [.. IsPinned ? ["taskset", "-c", "0"] : Array.Empty<string>(), Program, .. arguments.Split(' ')];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        _started.Add(Process.Start(start)!);
        return _started[^1];
    }

    /// <param name="killWhen">Asked now and then whether to kill it.</param>
    public Cost Run(string arguments, Func<bool>? killWhen = null)
    {
        double cpuBefore = ChildrenCpuSeconds(), peak = 0;
        var clock = Stopwatch.StartNew();
        var process = Start(arguments);
        var output = Task.Run(() => Drain(process.StandardOutput.BaseStream));
        var errors = Task.Run(() => Lines(process.StandardError).Select(line => (clock.Elapsed.TotalSeconds, line)).ToList());
        bool killed = false;
        while (!process.WaitForExit(20))
        {
            peak = Math.Max(peak, PeakBytes(process));
            if (killed = killWhen?.Invoke() == true)
            {
                process.Kill();
                process.WaitForExit();
            }
        }

        return killed || process.ExitCode == 0
            ? new Cost(clock.Elapsed.TotalSeconds, ChildrenCpuSeconds() - cpuBefore, peak / 1e6, output.Result, errors.Result)
            : throw new BenchmarkException($"dps {arguments}: {string.Join('\n', errors.Result.Select(said => said.line))}");
    }

    public void Dispose()
    {
        foreach (var process in _started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        _folder.Delete(recursive: true);
    }

    private static IEnumerable<string> Lines(StreamReader reader)
    {
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static string Drain(Stream output)
    {
        byte[] start = new byte[1 << 16];
        int length = output.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        output.CopyTo(Stream.Null);
        return System.Text.Encoding.UTF8.GetString(start, 0, length);
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }

    /// <summary>The user and system time of the children that have ended: the first two timevals of a rusage.</summary>
    private static double ChildrenCpuSeconds()
    {
        const int Children = -1;
        long[] usage = new long[18];
        _ = GetUsage(Children, usage);
        return usage[0] + usage[2] + ((int)usage[1] + (int)usage[3]) / 1e6;
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetUsage(int who, [Out] long[] usage);
}
