using System.Runtime.CompilerServices;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Queueing.Replaying;

/// <summary>Runs a log through the event loop, from an empty system to the last departure.</summary>
internal static class LogPath
{
    /// <summary>Each job's sojourn time, in order of arrival; NaN if it was turned away.</summary>
    /// <param name="counts">Is told of every change, if it is given.</param>
    [MethodImpl(Compile.Hot)]
    public static double[] Sojourns(LogModel model, CountTimes? counts, CancellationToken cancel)
    {
        double[] sojourns = GC.AllocateUninitializedArray<double>(model.Log.Times.Length);
        Array.Fill(sojourns, double.NaN);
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

        return sojourns;
    }

    private static SamplePath NewPath(LogModel model)
    {
        double size = model.Log.Work.Sum() / model.Log.Times.Length;
        double tie = 1e-10 * Math.Min(size, 1e3 * model.Classes.Min(one => one.Size.Mean))
            + Math.Min(model.Stretch * model.Log.TimeRounding, 1e-5 * size);
        var rules =
            new PathRules(model.Classes.Length, model.Server.Limit ?? int.MaxValue, IsPoisson: false, tie, SeldomRestarts: true);
        var tape = new JobTape(new Arrivals(model));
        return ServerModel.Of(model.Server, [.. model.Classes.Select(one => new ClassArrivals(one))]) is ServerModel server
            ? new EventLoop<Scheduled>(new(Scheduler.Of(server, tie)), tape, rules)
            : new EventLoop<Dps>(new Dps(model), tape, rules);
    }

    private sealed class Arrivals(LogModel model) : IArrivals
    {
        private int _next;

        public int BlockLength => 512;

        [MethodImpl(Compile.Hot)]
        public void Fill(JobBlock block)
        {
            var (times, sizes, classes, stretch) = (model.Log.Times, model.Log.Sizes, model.Log.Classes, model.Stretch);
            for (int i = 0, job = _next; i < block.Length && job < times.Length; i++, _next = ++job)
            {
                (block.Classes[i], block.Sizes[i]) = (classes[job], sizes[job]);
                block.Gaps[i] = job + 1 < times.Length ? stretch * (times[job + 1] - times[job]) : double.MaxValue / 4;
            }
        }
    }
}
