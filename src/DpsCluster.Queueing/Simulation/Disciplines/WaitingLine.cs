using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Lets so many jobs into service, and keeps the rest in order of arrival. Even a job of size 0 waits for a place.
/// </summary>
/// <param name="tie">Jobs that end within this time of each other all leave before any takes their places.</param>
internal sealed unsafe class WaitingLine(int places, Scheduler inService, double tie) : Scheduler
{
    private readonly Scheduler _inService = inService;
    private readonly Queue<int> _waiting = new();
    private int _taken;

    /// <summary>The time since the last call of the scheduler behind it.</summary>
    private double _elapsed;

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        _elapsed += elapsed;
        if (_taken < places && _waiting.Count == 0)
        {
            _inService.Add(jobs, slot, _elapsed);
            (_taken, _elapsed) = (_taken + 1, 0);
        }
        else
        {
            _waiting.Enqueue((int)slot);
        }

        Until = double.MaxNative(_inService.Until - _elapsed, 0);
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        nint slot = _inService.Complete(jobs);
        (_taken, _elapsed) = (_taken - (slot >= 0 ? 1 : 0), 0);
        for (; _taken < places && _waiting.Count > 0 && _inService.Until > tie; _taken++)
        {
            _inService.Add(jobs, _waiting.Dequeue(), 0);
        }

        Until = _inService.Until;
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        var original = (WaitingLine)other;
        _inService.CopyFrom(original._inService);
        _waiting.Clear();
        foreach (int slot in original._waiting)
        {
            _waiting.Enqueue(slot);
        }

        (_taken, _elapsed) = (original._taken, original._elapsed);
        base.CopyFrom(other);
    }

    public override void Dispose()
    {
        _inService.Dispose();
        base.Dispose();
    }
}
