using System.Runtime.InteropServices;

namespace DpsCluster.Cli;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;

    public Interruption() => _signals =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
    ];

    public CancellationToken Token => _source.Token;

    /// <summary>
    /// Runs work on a thread of its own and waits for it, but for only so long after an interruption: the work may be
    /// stuck in a call that cannot be cancelled, and whatever it writes is safe against sudden death.
    /// </summary>
    /// <param name="meanwhile">Called ten times a second while it waits.</param>
    public static T Await<T>(Func<T> work, TimeSpan grace, Action? meanwhile, CancellationToken stop)
    {
        var task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        long stoppedAt = long.MaxValue;
        using var registration = stop.Register(() => Volatile.Write(ref stoppedAt, Environment.TickCount64));
        while (Task.WaitAny([task], 100, CancellationToken.None) < 0)
        {
            meanwhile?.Invoke();
            if (Environment.TickCount64 - Volatile.Read(ref stoppedAt) > grace.TotalMilliseconds)
            {
                throw new OperationCanceledException(stop);
            }
        }

        return task.GetAwaiter().GetResult();
    }

    public void Dispose() => Array.ForEach(_signals, signal => signal.Dispose());

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        _ = _source.CancelAsync();
    }
}
