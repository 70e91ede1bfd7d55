using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>A core for every job. Behind a <see cref="WaitingLine"/> that is first come, first served.</summary>
internal sealed unsafe class InfiniteServer(double typicalSize) : Scheduler
{
    private readonly double _latest = ServiceClock.LatestReading(typicalSize / 64);
    private ServiceClock _clock = new();

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        _clock.Advance(elapsed);
        _clock.PushNow(jobs, slot, jobs[slot].Size, _latest);
        Until = _clock.UntilNext;
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        nint slot = _clock.PopNow(jobs);
        Until = _clock.UntilNext;
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        _clock.CopyFrom(((InfiniteServer)other)._clock);
        base.CopyFrom(other);
    }

    public override void Dispose()
    {
        _clock.Dispose();
        base.Dispose();
    }
}
