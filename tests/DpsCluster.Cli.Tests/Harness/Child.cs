using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>A real process, with its output kept. Disposing kills it if it is still there.</summary>
internal sealed class Child : IDisposable
{
    private const int SigInt = 2, SigTerm = 15;

    private readonly Process _process;
    private readonly StringBuilder _errors = new();
    private readonly Task<string> _output;
    private readonly Task _reading;

    public Child(
        IEnumerable<string> command, string? folder = null, IEnumerable<KeyValuePair<string, string>>? environment = null)
    {
        var start = new ProcessStartInfo(command.First(), command.Skip(1))
        {
            WorkingDirectory = folder ?? Path.GetTempPath(),
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in start.Environment.Keys.Where(key => key is ['D', 'P', 'S', '_', ..] or ['P', 'G', ..]).ToList())
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.StandardInput.Close();
        _output = _process.StandardOutput.ReadToEndAsync();
        _reading = ReadErrorsAsync();
    }

    /// <summary>The built tool.</summary>
    public static string Dps { get; } = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "dps.exe" : "dps");

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => Finish()._process.ExitCode;

    public string Output => Finish()._output.Result;

    /// <summary>Standard error so far.</summary>
    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public string LastLine => Finish().Errors.TrimEnd().Split('\n')[^1];

    /// <summary>Runs a program that must succeed, and returns its output.</summary>
    public static string Run(params string[] command)
    {
        using var child = new Child(command);
        return child.Succeeds().Output;
    }

    /// <summary>Where a program is, on the PATH or in some further folders; null if nowhere.</summary>
    public static string? Find(string program, params IEnumerable<string> further) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Concat(further)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    public Child Finish()
    {
        Waiting.Until(() => _process.HasExited && _reading.IsCompleted, () => $"process {Id} to end. It said:\n{Errors}");
        return this;
    }

    public Child Succeeds() => ExitsWith(0);

    public Child ExitsWith(int code)
    {
        Assert.True(ExitCode == code, $"Exit code {ExitCode}, not {code}. It said:\n{Errors}");
        Assert.DoesNotContain("   at ", Errors, StringComparison.Ordinal);
        return this;
    }

    /// <summary>Waits until standard error has held some text so many times.</summary>
    public Child Says(string text, int times = 1)
    {
        bool Said() => Errors.AsSpan().Count(text) >= times;
        Waiting.Until(() => _reading.IsCompleted || Said(), () => $"'{text}'. It said:\n{Errors}");
        Assert.True(Said(), $"It ended without saying '{text}'. It said:\n{Errors}");
        return this;
    }

    public void Interrupt() => Signal(SigInt);

    public void Terminate() => Signal(SigTerm);

    public void Freeze() => Signal(OperatingSystem.IsLinux() ? 19 : 17);

    public void Thaw() => Signal(OperatingSystem.IsLinux() ? 18 : 19);

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit(Waiting.Deadline);
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Send(int process, int signal);

    private void Signal(int signal)
    {
        Needs.Unix();
        Assert.False(HasExited, $"It ended before the signal. It said:\n{Errors}");
        Assert.Equal(0, Send(Id, signal));
    }

    private async Task ReadErrorsAsync()
    {
        while (await _process.StandardError.ReadLineAsync() is { } line)
        {
            lock (_errors)
            {
                _errors.Append(line).Append('\n');
            }
        }
    }
}
