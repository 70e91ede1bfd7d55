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
    /// <summary>The clock is set back before it reads so many typical amounts of service, which leaves those 36 bits.</summary>
    private const double LatestReading = 1 << 16;

    /// <summary>In place of the slot of a job that waits to be pushed.</summary>
    private const int Nothing = -1, EmptyFront = -2;

    private readonly FinishTags _tags;
    private readonly double* _front;
    private double _reading, _lastTag = FinishTags.Start;
    private double _nextFinish = double.PositiveInfinity, _leastTag = double.PositiveInfinity;
    private int _length, _slotMask = 0xFF, _pending = Nothing;
    private bool _isLate;

    public ServiceClock()
    {
        _tags = new FinishTags();
        _front = _tags.Front;
    }

    public readonly int Count => _length + _tags.CountBehind;

    /// <inheritdoc cref="IDiscipline{TSelf}.NeedsUpkeep"/>
    public readonly bool NeedsUpkeep => _pending != Nothing;

    /// <summary>The service until the next job leaves; infinite if there is none.</summary>
    public readonly double UntilNext
    {
        [MethodImpl(Compile.Inline)]
        get => double.MaxNative(_nextFinish - _reading, 0);
    }

    public readonly void Dispose() => _tags.Dispose();

    [MethodImpl(Compile.Inline)]
    public void Advance(double service) => _reading += service;

    /// <summary>Adds a job that will leave after so much more service.</summary>
    /// <param name="typical">The order of magnitude of that service, which the clock must resolve.</param>
    [MethodImpl(Compile.Inline)]
    public void Push(Job* jobs, int slot, double service, double typical)
    {
        double finish = _reading + service, tag = TagOf(finish, slot);
        if (_reading > LatestReading * typical || slot > _slotMask || _length == FinishTags.FrontCapacity || tag >= _tags.Boundary)
        {
            (jobs[slot].Finish, _pending, _isLate) = (service, slot, _reading > LatestReading * typical);
            return;
        }

        jobs[slot].Finish = finish;
        Insert(tag, finish);
    }

    /// <summary>Advances to the next departure, and returns its slot.</summary>
    [MethodImpl(Compile.Inline)]
    public int Pop(Job* jobs)
    {
        int slot = SlotOf(_leastTag);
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

    [MethodImpl(Compile.Hot)]
    public void Upkeep(Job* jobs)
    {
        (int slot, _pending) = (_pending, Nothing);
        if (slot == EmptyFront)
        {
            _length = _tags.Refill();
            _leastTag = _front[_length - 1];
            _nextFinish = jobs[SlotOf(_leastTag)].Finish;
        }
        else if (slot != Nothing)
        {
            if (_isLate || slot > _slotMask)
            {
                Rewind(jobs, slot);
            }

            jobs[slot].Finish += _reading;
            Enter(jobs, slot);
        }
    }

    public void CopyFrom(in ServiceClock other)
    {
        _tags.CopyFrom(other._tags, other._length);
        TakeNumbers(other);
    }

    /// <inheritdoc cref="IDiscipline{TSelf}.TakeNumbers"/>
    [MethodImpl(Compile.Inline)]
    public void TakeNumbers(in ServiceClock other)
    {
        (_reading, _nextFinish, _leastTag, _lastTag) = (other._reading, other._nextFinish, other._leastTag, other._lastTag);
        (_length, _slotMask, _pending, _isLate) = (other._length, other._slotMask, other._pending, other._isLate);
    }

    [MethodImpl(Compile.Inline)]
    private readonly int SlotOf(double tag) => (int)FinishTags.LowBits(tag, _slotMask);

    /// <summary>No new tag may be less than one that has left.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly double TagOf(double finish, int slot) => FinishTags.Tag(double.MaxNative(finish, _lastTag), slot, _slotMask);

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

    private void Enter(Job* jobs, int slot)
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
    private void Rewind(Job* jobs, int newSlot)
    {
        var tags = _tags.TakeAll(_length);
        int oldMask = _slotMask;
        _slotMask = Math.Max(oldMask, (int)BitOperations.RoundUpToPowerOf2((uint)newSlot + 1) - 1);
        (_length, _leastTag, _nextFinish, _lastTag) = (0, double.PositiveInfinity, double.PositiveInfinity, FinishTags.Start);
        foreach (double tag in tags)
        {
            int slot = (int)FinishTags.LowBits(tag, oldMask);
            jobs[slot].Finish -= _reading;
            Enter(jobs, slot);
        }

        _reading = 0;
    }
}
