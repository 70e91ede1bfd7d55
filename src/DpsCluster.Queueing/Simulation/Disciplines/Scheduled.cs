using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Puts a <see cref="Scheduler"/> in the event loop.</summary>
internal unsafe struct Scheduled(Scheduler scheduler) : IDiscipline<Scheduled>
{
    private readonly Scheduler _scheduler = scheduler;
    private double _elapsed;

    public static bool HasInnerEvents => true;

    public readonly double UntilEvent
    {
        [MethodImpl(Compile.Inline)]
        get => double.MaxNative(_scheduler.Until - _elapsed, 0);
    }

    public readonly bool NeedsUpkeep => false;

    public readonly void Upkeep(Job* jobs)
    {
    }

    public readonly bool Admits(nint jobClass) => true;

    [MethodImpl(Compile.Inline)]
    public void Add(Job* jobs, nint slot, nint jobClass, double size)
    {
        _scheduler.Add(jobs, slot, _elapsed);
        _elapsed = 0;
    }

    [MethodImpl(Compile.Inline)]
    public void Advance(double time) => _elapsed += time;

    [MethodImpl(Compile.Inline)]
    public nint Complete(Job* jobs, double time)
    {
        _elapsed = 0;
        return _scheduler.Complete(jobs);
    }

    [MethodImpl(Compile.Inline)]
    public void CopyScalars(in Scheduled other) => _elapsed = other._elapsed;

    public void CopyFrom(in Scheduled other)
    {
        _scheduler.CopyFrom(other._scheduler);
        CopyScalars(other);
    }

    public readonly void Dispose() => _scheduler.Dispose();
}
