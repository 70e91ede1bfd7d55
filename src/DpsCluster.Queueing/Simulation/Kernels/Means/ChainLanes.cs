using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The shape of the jump chain's work, which is the same at every vector width.</summary>
internal static class ChainLanes
{
    public const int Count = 64;

    /// <summary>Steps between two flushes of the lanes' sums into doubles.</summary>
    public const int BlockSteps = 128;
}

/// <summary>The jump chain's kernel: independent copies of the queue, one to a lane, in single or double precision.</summary>
internal sealed unsafe class ChainLanes<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Row = ChainLanes.Count, DrawnSteps = 16;

    /// <summary>The rows that come first: a step's total weight, holding time and uniform point, and the time passed.</summary>
    private const int Weight = 0, Holding = Row, Point = 2 * Row, Time = 3 * Row, Phases = 4 * Row;

    /// <summary>A phase's rows, from its first.</summary>
    private const int Jobs = 0, Area = Row, Left = 2 * Row, PhaseRows = 3 * Row;

    private readonly PhaseRates[] _phases;
    private readonly Change[] _changes;
    private readonly ChainLayout.DrawnBatch[] _batches;
    private readonly T[] _batchRates;
    private readonly ulong[] _batchLanes;
    private readonly T _arrivalRate;
    private readonly RandomLanes _uniforms;

    /// <summary>Rows of lanes, which end with the uniform variates for some steps.</summary>
    private readonly T* _rows;

    private RandomStream _random;

    /// <summary>The weight that an empty queue is given, so that its next event is an arrival; at 0 it stays empty.</summary>
    private T _idleWeight;

    public ChainLanes(ChainLayout layout, ref RandomStream random)
    {
        _uniforms = new RandomLanes(ref random);
        _random = random;
        _batches = [.. layout.DrawnBatches];
        _batchRates = [.. _batches.Select(batch => Narrow(batch.Rate))];
        _batchLanes = new ulong[_batches.Length];
        _phases = [.. layout.Phases.Select((phase, p) => new PhaseRates(
            Narrow(phase.Weight),
            Narrow(phase.Leaving + layout.Jumps.Where(jump => jump.Source == p).Sum(jump => jump.Rate)),
            Narrow(phase.Arriving),
            Narrow(phase.Leaving),
            phase.Exits ? T.Zero : T.One))];
        _changes = [.. layout.Jumps.SelectMany(jump => jump.Changes.Select((change, i) => new Change(
            jump.Source == ChainLayout.Outside ? Weight : RowOf(jump.Source),
            Narrow(jump.Rate),
            StartsEvent: i == 0,
            RowOf(change.Phase),
            Narrow(change.Jobs))))];
        _arrivalRate = Narrow(layout.Phases.Sum(phase => phase.Arriving) + _batches.Sum(batch => batch.Rate)
            + layout.Jumps.Where(jump => jump.Source == ChainLayout.Outside).Sum(jump => jump.Rate));
        _idleWeight = Narrow(layout.Phases.Min(phase => phase.Weight));

        nuint bytes = (nuint)((RowOf(_phases.Length) + DrawnSteps * Row) * sizeof(T));
        _rows = (T*)NativeMemory.AlignedAlloc(bytes, RandomLanes.RowBytes);
        NativeMemory.Clear(_rows, bytes);
    }

    public void Dispose() => NativeMemory.AlignedFree(_rows);

    public void StopArrivalsWhenEmpty() => _idleWeight = T.Zero;

    [MethodImpl(Compile.Inline)]
    public bool IsEmpty(int lane)
    {
        T jobs = T.Zero;
        for (int p = 0; p < _phases.Length; p++)
        {
            jobs += _rows[RowOf(p) + lane];
        }

        return jobs == T.Zero;
    }

    /// <summary>Moves a queue to another lane, and leaves its own empty.</summary>
    public void Move(int from, int to)
    {
        for (int p = 0; p < _phases.Length; p++)
        {
            _rows[RowOf(p) + to] = _rows[RowOf(p) + from];
            _rows[RowOf(p) + from] = T.Zero;
        }
    }

    /// <summary>
    /// Takes a block of steps in the first so many lanes, and adds what they saw to <see cref="LaneGroups.Sums"/>.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Advance(double[] sums, int lanes)
    {
        int width = (lanes + 15) & ~15, stride = _batches.Length > 0 ? 1 : DrawnSteps;
        T* uniforms = _rows + RowOf(_phases.Length);
        for (int step = 0; step < ChainLanes.BlockSteps; step += DrawnSteps)
        {
            _uniforms.Uniform(uniforms, DrawnSteps * width);
            for (int done = 0; done < DrawnSteps; done += stride)
            {
                if (Vector512.IsHardwareAccelerated)
                {
                    Step<Lanes512<T>>(uniforms + done * width, width, stride);
                }
                else
                {
                    Step<Lanes<T>>(uniforms + done * width, width, stride);
                }

                DrawBatches();
            }
        }

        Flush(_rows + Time, sums.AsSpan(0, lanes));
        for (int p = 0; p < _phases.Length; p++)
        {
            Flush(_rows + RowOf(p) + Area, sums.AsSpan((1 + 2 * p) * Row, lanes));
            Flush(_rows + RowOf(p) + Left, sums.AsSpan((2 + 2 * p) * Row, lanes));
        }
    }

    private static T Narrow(double value) => T.CreateTruncating(value);

    private static int RowOf(int phase) => Phases + phase * PhaseRows;

    [MethodImpl(Compile.Inline)]
    private static void Flush(T* row, Span<double> sums)
    {
        for (int lane = 0; lane < sums.Length; lane++)
        {
            sums[lane] += double.CreateTruncating(row[lane]);
            row[lane] = T.Zero;
        }
    }

    /// <summary>
    /// The events' rates lie end to end, and a uniform point on their total picks one: each rate is taken off the point in
    /// turn, and the event is the one that turns it negative.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Step<TLanes>(T* uniforms, int width, int steps)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes one = T.One, idleWeight = _idleWeight, arrivalRate = _arrivalRate, tiny = Narrow(sizeof(T) == 4 ? 1e-30 : 1e-250);
        bool hasOtherEvents = _changes.Length + _batches.Length > 0;
        fixed (PhaseRates* first = _phases)
        {
            PhaseRates* last = first + _phases.Length;
            for (T* start = _rows, end = start + width, stop = uniforms + steps * width; uniforms < stop;)
            {
                // Two short passes, so that the processor overlaps the long dependency chains of several vectors.
                for (T* lanes = start; lanes < end; lanes += TLanes.Count, uniforms += TLanes.Count)
                {
                    T* rows = lanes + Phases;
                    TLanes weight = TLanes.Load(rows) * first->Weight, outflow = TLanes.Load(rows) * first->Outflow;
                    for (PhaseRates* phase = first + 1; phase < last; phase++)
                    {
                        rows += PhaseRows;
                        weight += TLanes.Load(rows) * phase->Weight;
                        outflow += TLanes.Load(rows) * phase->Outflow;
                    }

                    weight = TLanes.Max(weight, idleWeight);
                    TLanes total = weight * arrivalRate + outflow, holding = weight / TLanes.Max(total, tiny);
                    weight.Store(lanes + Weight);
                    holding.Store(lanes + Holding);
                    (TLanes.Load(uniforms) * total).Store(lanes + Point);
                    (TLanes.Load(lanes + Time) + holding).Store(lanes + Time);
                }

                for (T* lanes = start; lanes < end; lanes += TLanes.Count)
                {
                    TLanes weight = TLanes.Load(lanes + Weight), holding = TLanes.Load(lanes + Holding);
                    TLanes point = TLanes.Load(lanes + Point), passedOn = default;
                    T* rows = lanes + Phases;
                    for (PhaseRates* phase = first; phase < last; phase++, rows += PhaseRows)
                    {
                        TLanes jobs = TLanes.Load(rows + Jobs);
                        TLanes arriving = weight * phase->Arriving, leaving = jobs * phase->Leaving;
                        var arrived = TLanes.Within(point, arriving) & one;
                        point -= arriving;
                        var left = TLanes.Within(point, leaving) & one;
                        point -= leaving;
                        (jobs + passedOn + arrived - left).Store(rows + Jobs);
                        (TLanes.Load(rows + Area) + jobs * holding).Store(rows + Area);
                        (TLanes.Load(rows + Left) + left).Store(rows + Left);
                        passedOn = left & phase->PassesOn;
                    }

                    if (hasOtherEvents)
                    {
                        OtherEvents(lanes, weight, point);
                    }
                }
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private void OtherEvents<TLanes>(T* lanes, TLanes weight, TLanes point)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (int b = 0; b < _batchRates.Length; b++)
        {
            var rate = weight * _batchRates[b];
            _batchLanes[b] |= TLanes.Within(point, rate).Signs << (int)(lanes - _rows);
            point -= rate;
        }

        // A count that an event has changed may be read here as a rate, but the point is then already negative.
        TLanes happened = default;
        foreach (ref readonly var change in _changes.AsSpan())
        {
            if (change.StartsEvent)
            {
                var rate = TLanes.Load(lanes + change.Source) * change.Rate;
                happened = TLanes.Within(point, rate);
                point -= rate;
            }

            (TLanes.Load(lanes + change.Target) + (happened & change.Jobs)).Store(lanes + change.Target);
        }
    }

    /// <summary>Draws this step's batches one by one, in the order of the lanes.</summary>
    [MethodImpl(Compile.Hot)]
    private void DrawBatches()
    {
        for (int b = 0; b < _batches.Length; b++)
        {
            var (_, law, entry, spread) = _batches[b];
            for (ref ulong lanes = ref _batchLanes[b]; lanes != 0; lanes &= lanes - 1)
            {
                T* jobs = _rows + RowOf(entry) + BitOperations.TrailingZeroCount(lanes);
                int size = law.Draw(ref _random);
                if (spread is null)
                {
                    *jobs += T.CreateTruncating(size);
                    continue;
                }

                for (; size > 0; size--)
                {
                    jobs[spread.Pick(_random.NextUniform()) * PhaseRows] += T.One;
                }
            }
        }
    }

    /// <param name="Outflow">The rate of all moves out of the phase, per job.</param>
    /// <param name="PassesOn">1 if a job that leaves goes to the next phase, else 0.</param>
    private readonly record struct PhaseRates(T Weight, T Outflow, T Arriving, T Leaving, T PassesOn);

    /// <summary>One of the changes that a <see cref="ChainLayout.Jump"/> makes, with rows for phases.</summary>
    private readonly record struct Change(int Source, T Rate, bool StartsEvent, int Target, T Jobs);
}
