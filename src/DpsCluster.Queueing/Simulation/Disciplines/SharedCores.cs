using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Dps, gps and priority on any cores: the jobs of a class have one speed, and so share one clock.</summary>
internal sealed unsafe class SharedCores : Scheduler
{
    /// <summary>
    /// A job too small to move its clock still needs service, and so leaves only after the rest of its batch has come.
    /// </summary>
    private const double Instant = 1e-300;

    private readonly SpeedTable _table;
    private readonly ServiceClock[] _clocks;
    private readonly double[] _latest;

    /// <summary>Jobs of size 0, which leave at once even where their class gets nothing.</summary>
    private readonly List<int> _empty = [];
    private double* _speeds;
    private int _leavingClass;

    public SharedCores(ServerModel model)
    {
        _table = new SpeedTable(model);
        _speeds = _table.Step(0, 0);
        _clocks = [.. model.Classes.Select(_ => new ServiceClock())];
        _latest = [.. model.Classes.Select(jobClass => ServiceClock.LatestReading(jobClass.Size.Mean / 64))];
    }

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        Serve(elapsed);
        int k = jobs[slot].Class;
        if (jobs[slot].Size == 0)
        {
            _empty.Add((int)slot);
            Until = 0;
            return;
        }

        _clocks[k].PushNow(jobs, slot, jobs[slot].Size, _latest[k]);
        Share(k, 1);
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        if (_empty.Count > 0)
        {
            return TakeEmpty();
        }

        Serve(Until);
        nint slot = _clocks[_leavingClass].PopNow(jobs);
        Share(_leavingClass, -1);
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        var original = (SharedCores)other;
        for (int k = 0; k < _clocks.Length; k++)
        {
            _clocks[k].CopyFrom(original._clocks[k]);
        }

        _empty.Clear();
        _empty.AddRange(original._empty);
        _table.CopyFrom(original._table);
        Share(0, 0);
    }

    public override void Dispose()
    {
        Array.ForEach(_clocks, clock => clock.Dispose());
        _table.Dispose();
        base.Dispose();
    }

    private int TakeEmpty()
    {
        int slot = _empty[^1];
        _empty.RemoveAt(_empty.Count - 1);
        Share(0, 0);
        return slot;
    }

    [MethodImpl(Compile.Inline)]
    private void Serve(double time)
    {
        double* speed = _speeds;
        foreach (ref var clock in _clocks.AsSpan())
        {
            clock.Advance(time * *speed++);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Share(int changed, int step)
    {
        var clocks = _clocks;
        double* paces = (_speeds = _table.Step(changed, step)) + clocks.Length;
        double until = (clocks[0].UntilNext + Instant) * paces[0];
        int leaving = 0;
        for (int k = 1; k < clocks.Length; k++)
        {
            double own = (clocks[k].UntilNext + Instant) * paces[k];
            leaving += (k - leaving) * (own < until ? 1 : 0);
            until = double.MinNative(own, until);
        }

        (Until, _leavingClass) = (_empty.Count > 0 ? 0 : until, leaving);
    }
}
