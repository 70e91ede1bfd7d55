using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// A DPS queue in virtual time, which runs at 1 / Σ g_j n_j: a job leaves when it has advanced by the job's size over its
/// weight. A class's sojourn times add up to its departure times less its arrival times, so a job is nothing but its tag.
/// </summary>
internal sealed unsafe class VirtualTimeQueue : IDisposable
{
    /// <summary>The clocks are set back before they resolve the smallest class's mean job more coarsely than this.</summary>
    public const double Resolution = 1.0 / (1 << 26);

    private readonly PoissonArrivals _arrivals;
    private readonly JobBlock _block;
    private readonly FinishTags _tags = new();
    private readonly nint _classMask;
    private readonly ClassState[] _classes;
    private readonly double[] _behind;
    private readonly double _latestTime, _latestVirtualTime;

    /// <summary>Whether the weights are so far apart that subtracting one would spoil the sum of the others.</summary>
    private readonly bool _resumsWeight;

    private double _now, _virtualNow = FinishTags.Start, _weight, _workload, _untilArrival;
    private Totals _totals;
    private long _earlierBlocks;
    private int _next, _length;

    public VirtualTimeQueue(DpsModel model, ArrivalWeightControl control, PoissonArrivals arrivals)
    {
        _arrivals = arrivals;
        (_block, _behind) = (new JobBlock(arrivals.BlockLength), new double[arrivals.BlockLength]);
        _classes =
            [.. control.Weights.Zip(control.Caps, (g, cap) => new ClassState { Weight = g, PerWeight = 1 / g, Cap = cap })];
        _resumsWeight = control.Weights.Min() < 1e-4;
        _classMask = (nint)BitOperations.RoundUpToPowerOf2((uint)_classes.Length) - 1;
        var sizes =
            model.Classes.Select(c => c.Rate > 0 ? c.Size.Mean * model.Rate / model.Load : double.PositiveInfinity).ToArray();
        _latestTime = Math.ScaleB(Resolution, 52) * sizes.Min();
        double leastVirtualSize = sizes.Zip(control.Weights, (size, weight) => size / weight).Min();
        _latestVirtualTime = Math.ScaleB(Resolution, 52) * leastVirtualSize / (_classMask + 1);
        arrivals.Fill(_block);
    }

    public long Arrivals => _earlierBlocks + _next;

    public int Present => _length + _tags.CountBehind;

    public void Dispose() => _tags.Dispose();

    /// <summary>
    /// Serves until the queue is empty after so many arrivals in all, or returns false after a block of jobs at most.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public bool ServeUntilEmpty(long arrivals)
    {
        if (_next == _behind.Length)
        {
            _arrivals.Fill(_block);
            (_earlierBlocks, _next) = (Arrivals, 0);
        }

        if (_now > _latestTime || _virtualNow > _latestVirtualTime)
        {
            Rewind();
        }

        _length = _length == FinishTags.FrontCapacity ? _tags.Spill() : _length == 0 && Present > 0 ? _tags.Refill() : _length;
        long stop = arrivals - _earlierBlocks;
        int behind = Vector512.IsHardwareAccelerated ? Serve<Lanes512<double>>(stop) : Serve<Lanes<double>>(stop);
        foreach (double tag in _behind.AsSpan(0, behind))
        {
            _tags.AddBehind(tag);
        }

        return Present == 0 && Arrivals >= arrivals;
    }

    /// <summary>Hands over the sums since the last call: each class's area and jobs, and the rest.</summary>
    [MethodImpl(Compile.Hot)]
    public Totals TakeGroup(Span<double> areas, Span<double> jobs)
    {
        Rewind();
        for (int k = 0; k < _classes.Length; k++)
        {
            ref var state = ref _classes[k];
            (areas[k], jobs[k]) = (state.Area, state.Arrived);
            (state.Area, state.Arrived, state.Left) = (0, 0, 0);
        }

        (var totals, _totals) = (_totals, default);
        return totals;
    }

    [MethodImpl(Compile.Inline)]
    private static double TotalWeight(ClassState* classes, int count)
    {
        double weight = 0;
        for (int k = 0; k < count; k++)
        {
            weight += classes[k].Weight * (classes[k].Arrived - classes[k].Left);
        }

        return weight;
    }

    [MethodImpl(Compile.Hot)]
    private void Rewind()
    {
        foreach (ref var state in _classes.AsSpan())
        {
            state.Area += _now * (state.Arrived - state.Left);
        }

        _tags.Rewind(_length, _virtualNow, _classMask);
        (_now, _virtualNow) = (0, FinishTags.Start);
    }

    /// <summary>
    /// The event loop. It makes no call, so that its state stays in registers, and returns for whatever needs one. The result
    /// is the number of tags that it set aside for the heap.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Serve<TLanes>(long stop)
        where TLanes : struct, ILanes<TLanes, double>
    {
        double now = _now, virtualNow = _virtualNow, weight = _weight, workload = _workload, gap = _untilArrival;
        double work = _totals.Work, workloadArea = _totals.WorkloadArea, arrivalWeight = _totals.ArrivalWeight;
        double boundary = _tags.Boundary;
        nint next = _next, length = _length, mask = _classMask, end = _behind.Length;
        int behind = 0;
        double* front = _tags.Front;
        double least = front[length - 1];
        fixed (double* gaps = _block.Gaps, sizes = _block.Sizes, setAside = _behind)
        fixed (int* owners = _block.Classes)
        fixed (ClassState* classes = _classes)
        {
            while (true)
            {
                if (length > 0)
                {
                    // Which event comes next cannot be predicted, so the slow steps of both start before the branch.
                    ClassState* leaver = classes + FinishTags.LowBits(least, mask);
                    double due = (least - virtualNow) * weight, atArrival = virtualNow + gap / weight;
                    double nextLeast = front[length - 2], weightLeft = weight - leaver->Weight;
                    if (gap > due)
                    {
                        gap -= due;
                        now += due;
                        (virtualNow, least) = (least, nextLeast);
                        length--;
                        leaver->Area += now;
                        leaver->Left++;
                        weight = _resumsWeight ? TotalWeight(classes, _classes.Length) : weightLeft;
                        continue;
                    }

                    now += gap;
                    (virtualNow, gap) = (atArrival, 0);
                }
                else if (next >= stop || boundary < double.PositiveInfinity)
                {
                    break;
                }

                if (next == end || length == FinishTags.FrontCapacity || now > _latestTime || virtualNow > _latestVirtualTime)
                {
                    break;
                }

                if (length == 0)
                {
                    (weight, workload) = (0, 0);
                    _totals.Cycles++;
                }

                // A job of size x adds V x + x² / 2 to the area under the workload V.
                ClassState* owner = classes + owners[next];
                double size = sizes[next], tag = FinishTags.Tag(virtualNow + size * owner->PerWeight, owners[next], mask);
                gap = gaps[next++];
                arrivalWeight += weight * double.MinNative(size, owner->Cap);
                weight += owner->Weight;
                work += size;
                workloadArea += size * (workload + size * 0.5);
                workload += size - gap;
                owner->Area -= now;
                owner->Arrived++;
                if (tag < boundary)
                {
                    FinishTags.Insert<TLanes>(front, length++, tag);
                    least = double.MinNative(least, tag);
                }
                else
                {
                    setAside[behind++] = tag;
                }
            }
        }

        (_now, _virtualNow, _weight, _workload, _untilArrival) = (now, virtualNow, weight, workload, gap);
        (_totals.Work, _totals.WorkloadArea, _totals.ArrivalWeight) = (work, workloadArea, arrivalWeight);
        (_next, _length) = ((int)next, (int)length);
        return behind;
    }

    /// <summary>Sums over a group of cycles, from which the <see cref="MeanControls"/> follow.</summary>
    public record struct Totals(long Cycles, double Work, double WorkloadArea, double ArrivalWeight);

    private record struct ClassState(double Weight, double PerWeight, double Cap, double Area, long Arrived, long Left);
}
