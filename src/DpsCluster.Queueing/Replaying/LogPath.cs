using System.Runtime.CompilerServices;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Replaying;

/// <summary>Runs a log through the event loop, from an empty system to the last departure.</summary>
internal static class LogPath
{
    /// <summary>Each job's sojourn time, in order of arrival; NaN if it was turned away.</summary>
    public static double[] Sojourns(LogModel model, CancellationToken cancel)
    {
        double[] sojourns = new double[model.Log.Times.Length];
        Run(model, sojourns, null, cancel);
        return sojourns;
    }

    /// <summary>Writes the <see cref="Sojourns"/>.</summary>
    /// <param name="counts">Is told of every change, if it is given.</param>
    [MethodImpl(Compile.Hot)]
    public static void Run(LogModel model, Span<double> sojourns, CountTimes? counts, CancellationToken cancel)
    {
        if (model.Server.Limit is not null)
        {
            sojourns.Fill(double.NaN);
        }

        using var path = NewPath(model);
        (path.Log.KeepsFound, path.Log.KeepsChanges) = (true, counts is not null);
        while (path.Arrivals < sojourns.Length)
        {
            cancel.ThrowIfCancellationRequested();
            path.TurnBlock();
            path.Run((int)Math.Min(path.Block.Length, sojourns.Length - path.Arrivals), GroupEnd.Never);
            foreach (ref readonly var job in path.Log.Departures)
            {
                sojourns[job.Number] = double.MaxNative(job.Sojourn, job.Size);
            }

            // The last entry of all is the endless wait for another job.
            bool isLast = counts is not null && path.Arrivals == sojourns.Length;
            foreach (var change in isLast ? path.Log.Changes[..^1] : path.Log.Changes)
            {
                counts!.Add(change);
            }
        }
    }

    private static SamplePath NewPath(LogModel model)
    {
        double size = model.Log.Work.Sum() / model.Log.Times.Length;
        double tie = 1e-10 * Math.Min(size, 1e3 * model.Classes.Min(one => one.Size.Mean)) + model.TimeRounding;
        var rules =
            new PathRules(model.Classes.Length, model.Server.Limit ?? int.MaxValue, IsPoisson: false, tie, SeldomRestarts: true);
        var tape = new JobTape(new Arrivals(model));
        return ServerModel.Of(model.Server, [.. model.Classes.Select(one => new ClassArrivals(one))]) is ServerModel server
            ? new EventLoop<Scheduled>(new(Scheduler.Of(server, tie, model.TimeRounding)), tape, rules)
            : new EventLoop<Dps>(new Dps(model), tape, rules);
    }

    private sealed class Arrivals(LogModel model) : IArrivals
    {
        private int _next;

        public int BlockLength => 512;

        [MethodImpl(Compile.Hot)]
        public void Fill(JobBlock block)
        {
            var (log, stretch) = (model.Log, model.Stretch);
            int count = Math.Min(block.Length, log.Times.Length - _next);
            ReadOnlySpan<double> times = log.Times.AsSpan(_next);
            ReadOnlySpan<ushort> classes = log.Classes.AsSpan(_next, count);
            log.Sizes.AsSpan(_next, count).CopyTo(block.Sizes);
            var (gaps, owners) = (block.Gaps, block.Classes);
            for (int i = 0; i < classes.Length; i++)
            {
                owners[i] = classes[i];
                gaps[i] = i + 1 < times.Length ? stretch * (times[i + 1] - times[i]) : double.MaxValue / 4;
            }

            _next += count;
        }
    }
}
