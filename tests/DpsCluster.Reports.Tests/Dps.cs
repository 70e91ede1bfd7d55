using System.Diagnostics;
using DpsCluster.Tests;

namespace DpsCluster.Reports.Tests;

/// <summary>One finished run of the built command line.</summary>
internal sealed record Dps(int ExitCode, string Output, string Error)
{
    public static Dps Run(ScratchFolder folder, params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "dps.dll"), .. arguments])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Dps(process.ExitCode, output, error.Result);
    }
}
