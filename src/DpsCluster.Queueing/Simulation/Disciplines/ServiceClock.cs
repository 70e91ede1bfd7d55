using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Jobs whose service advances together, and a clock that measures it: each leaves when the clock reaches its
/// <see cref="Job.Finish"/>. The tags only order the jobs, so the rounding that makes room for a slot moves no departure.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "It is disposable; the analyzer does not see that in a struct.")]
internal unsafe struct ServiceClock : IDisposable
{
    /// <summary>In place of the slot of a job that waits to be pushed.</summary>
    private const int Nothing = -1, EmptyFront = -2;

    /// <summary>Marks the slot of a job that waits for the clock to be set back.</summary>
    private const int AfterRewind = 1 << 30;

    private readonly FinishTags _tags;
    private readonly double* _front;
    private double _reading, _lastTag = FinishTags.Start;
    private double _nextFinish = double.PositiveInfinity, _leastTag = double.PositiveInfinity;
    private nint _length, _slotMask = 0xFF, _pending = Nothing;

    public ServiceClock()
    {
        _tags = new FinishTags();
        _front = _tags.Front;
    }

    public readonly int Count => (int)_length + _tags.CountBehind;

    /// <inheritdoc cref="IDiscipline{TSelf}.NeedsUpkeep"/>
    public readonly bool NeedsUpkeep => _pending != Nothing;

    /// <summary>The service until the next job leaves; infinite if there is none.</summary>
    public readonly double UntilNext
    {
        [MethodImpl(Compile.Inline)]
        get => double.MaxNative(_nextFinish - _reading, 0);
    }

    /// <summary>The reading beyond which a clock is set back, so that a typical amount of service keeps 36 bits.</summary>
    public static double LatestReading(double typical) => (1 << 16) * typical;

    public readonly void Dispose() => _tags.Dispose();

    [MethodImpl(Compile.Inline)]
    public void Advance(double service) => _reading += service;

    /// <summary>Adds a job that will leave after so much more service.</summary>
    /// <param name="latest">The <see cref="LatestReading"/> for such jobs.</param>
    [MethodImpl(Compile.Inline)]
    public void Push(Job* jobs, nint slot, double service, double latest)
    {
        double finish = _reading + service, tag = TagOf(finish, slot);
        if (_reading > latest || slot > _slotMask || _length == FinishTags.FrontCapacity || tag >= _tags.Boundary)
        {
            (jobs[slot].Finish, _pending) = (service, _reading > latest || slot > _slotMask ? slot | AfterRewind : slot);
            return;
        }

        jobs[slot].Finish = finish;
        Insert(tag, finish);
    }

    /// <summary>Advances to the next departure, and returns its slot.</summary>
    [MethodImpl(Compile.Inline)]
    public nint Pop(Job* jobs)
    {
        nint slot = SlotOf(_leastTag);
        (_reading, _lastTag) = (double.MaxNative(_reading, _nextFinish), _leastTag);
        _leastTag = _front[--_length - 1];
        _nextFinish = jobs[SlotOf(_leastTag)].Finish;
        if (_length == 0)
        {
            _nextFinish = double.PositiveInfinity;
            _pending = _tags.CountBehind > 0 ? EmptyFront : Nothing;
        }

        return slot;
    }

    /// <summary><see cref="Push"/> with its upkeep, for a caller that makes calls anyway.</summary>
    [MethodImpl(Compile.Inline)]
    public void PushNow(Job* jobs, nint slot, double service, double latest)
    {
        Push(jobs, slot, service, latest);
        if (NeedsUpkeep)
        {
            Upkeep(jobs);
        }
    }

    /// <summary><see cref="Pop"/> with its upkeep.</summary>
    [MethodImpl(Compile.Inline)]
    public nint PopNow(Job* jobs)
    {
        nint slot = Pop(jobs);
        if (NeedsUpkeep)
        {
            Upkeep(jobs);
        }

        return slot;
    }

    [MethodImpl(Compile.Hot)]
    public void Upkeep(Job* jobs)
    {
        (nint slot, _pending) = (_pending, Nothing);
        if (slot == EmptyFront)
        {
            _length = _tags.Refill();
            _leastTag = _front[_length - 1];
            _nextFinish = jobs[SlotOf(_leastTag)].Finish;
        }
        else if (slot != Nothing)
        {
            if (slot >= AfterRewind)
            {
                Rewind(jobs, slot -= AfterRewind);
            }

            jobs[slot].Finish += _reading;
            Enter(jobs, slot);
        }
    }

    public void CopyFrom(in ServiceClock other)
    {
        _tags.CopyFrom(other._tags, (int)other._length);
        CopyScalars(other);
    }

    /// <inheritdoc cref="IDiscipline{TSelf}.CopyScalars"/>
    [MethodImpl(Compile.Inline)]
    public void CopyScalars(in ServiceClock other)
    {
        (_reading, _nextFinish, _leastTag, _lastTag) = (other._reading, other._nextFinish, other._leastTag, other._lastTag);
        (_length, _slotMask, _pending) = (other._length, other._slotMask, other._pending);
    }

    [MethodImpl(Compile.Inline)]
    private readonly nint SlotOf(double tag) => FinishTags.LowBits(tag, _slotMask);

    /// <summary>No new tag may be less than one that has left.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly double TagOf(double finish, nint slot) =>
        FinishTags.Tag(double.MaxNative(finish, _lastTag), slot, _slotMask);

    [MethodImpl(Compile.Inline)]
    private void Insert(double tag, double finish)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            FinishTags.Insert<Lanes512<double>>(_front, _length++, tag);
        }
        else
        {
            FinishTags.Insert<Lanes<double>>(_front, _length++, tag);
        }

        (_leastTag, _nextFinish) = (double.MinNative(_leastTag, tag), double.MinNative(_nextFinish, finish));
    }

    private void Enter(Job* jobs, nint slot)
    {
        _length = _length == FinishTags.FrontCapacity ? _tags.Spill() : _length;
        double tag = TagOf(jobs[slot].Finish, slot);
        if (tag >= _tags.Boundary)
        {
            _tags.AddBehind(tag);
        }
        else
        {
            Insert(tag, jobs[slot].Finish);
        }
    }

    /// <summary>Sets the clock back to 0, and tags the jobs afresh with room for a slot.</summary>
    [MethodImpl(Compile.Hot)]
    private void Rewind(Job* jobs, nint newSlot)
    {
        var tags = _tags.TakeAll((int)_length);
        nint oldMask = _slotMask;
        _slotMask = Math.Max(oldMask, (int)BitOperations.RoundUpToPowerOf2((uint)newSlot + 1) - 1);
        (_length, _leastTag, _nextFinish, _lastTag) = (0, double.PositiveInfinity, double.PositiveInfinity, FinishTags.Start);
        foreach (double tag in tags)
        {
            nint slot = FinishTags.LowBits(tag, oldMask);
            jobs[slot].Finish -= _reading;
            Enter(jobs, slot);
        }

        _reading = 0;
    }
}
