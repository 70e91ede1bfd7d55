using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Discriminatory processor sharing on one server, in virtual time: that runs at 1 / Σ g_j n_j, and a job leaves when it has
/// advanced by the job's size over its weight.
/// </summary>
internal unsafe struct Dps(QueueModel model) : IDiscipline<Dps>
{
    private readonly ClassState[] _classes = [.. model.Classes.Select(c => new ClassState(c.Weight, c.Size.Mean / c.Weight))];
    private ServiceClock _clock = new();
    private double _totalWeight;

    public readonly double UntilEvent
    {
        [MethodImpl(Compile.Inline)]
        get => _clock.UntilNext * _totalWeight;
    }

    public readonly bool NeedsUpkeep => _clock.NeedsUpkeep;

    public readonly void Dispose() => _clock.Dispose();

    public void Upkeep(Job* jobs) => _clock.Upkeep(jobs);

    [MethodImpl(Compile.Inline)]
    public readonly bool Admits(nint jobClass) => true;

    [MethodImpl(Compile.Inline)]
    public void Add(Job* jobs, nint slot, nint jobClass, double size)
    {
        ref var owner = ref ClassAt(jobClass);
        owner.Count++;
        _totalWeight += owner.Weight;
        _clock.Push(jobs, slot, size * owner.PerWeight, owner.LatestReading);
    }

    [MethodImpl(Compile.Inline)]
    public void Advance(double time) => _clock.Advance(time / _totalWeight);

    [MethodImpl(Compile.Inline)]
    public nint Complete(Job* jobs, double time)
    {
        nint slot = _clock.Pop(jobs);
        ref var owner = ref ClassAt(jobs[slot].Class);
        owner.Count--;
        _totalWeight -= owner.Weight;

        // What a far heavier job leaves behind is mostly rounding error.
        if (_totalWeight < owner.LeastLeft)
        {
            _totalWeight = _clock.Count == 0 ? 0 : SumOfWeights(_classes);
        }

        return slot;
    }

    [MethodImpl(Compile.Inline)]
    public void CopyScalars(in Dps other)
    {
        _clock.CopyScalars(other._clock);
        _totalWeight = other._totalWeight;
    }

    public void CopyFrom(in Dps other)
    {
        other._classes.AsSpan().CopyTo(_classes);
        _clock.CopyFrom(other._clock);
        _totalWeight = other._totalWeight;
    }

    [MethodImpl(Compile.Inline)]
    private readonly ref ClassState ClassAt(nint index) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_classes), index);

    [MethodImpl(Compile.Inline)]
    private static double SumOfWeights(ClassState[] classes)
    {
        double sum = 0;
        foreach (ref readonly var state in classes.AsSpan())
        {
            sum += state.Count * state.Weight;
        }

        return sum;
    }

    private struct ClassState(double weight, double typicalStay)
    {
        public readonly double Weight = weight, PerWeight = 1 / weight, LeastLeft = 1e-3 * weight;
        public readonly double LatestReading = ServiceClock.LatestReading(typicalStay);
        public int Count;
    }
}
