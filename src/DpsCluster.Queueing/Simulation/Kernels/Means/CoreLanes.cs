using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jump chain of the counts under <see cref="Sharing"/>, one queue to a lane, with each holding time replaced by its mean.
/// Its unit of time is the mean gap between arrivals.
/// </summary>
internal sealed unsafe class CoreLanes<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Row = ChainLanes.Count, DrawnSteps = 16;

    /// <summary>
    /// The first rows: the time, the integral of the work present times its drift, and a step's holding time and point.
    /// </summary>
    private const int Time = 0, Drift = Row, Holding = 2 * Row, Point = 3 * Row, Classes = 4 * Row;

    /// <summary>A class's rows: its jobs, the cores that they have, and the integrals of both.</summary>
    private const int Jobs = 0, Cores = Row, Area = 2 * Row, Served = 3 * Row, ClassRows = 4 * Row;

    private readonly ServerModel _model;

    /// <summary>The classes that have arrivals, the heaviest first.</summary>
    private readonly int[] _order;
    private readonly ClassRates[] _classes;
    private readonly double[] _sums;
    private readonly T _cores, _load, _backlogWeight, _leastLevel;
    private readonly RandomLanes _uniforms;
    private readonly T* _rows;

    public CoreLanes(ServerModel model, ref RandomStream random)
    {
        (_model, _uniforms) = (model, new RandomLanes(ref random));
        _order = [.. model.Arriving.OrderByDescending(k => model.Classes[k].Weight)];
        var classes = Array.ConvertAll(_order, k => model.Classes[k]);
        double top = classes[0].Weight;
        _classes =
        [
            .. classes.Select((one, i) => new ClassRates(
                Narrow(one.Weight / top),
                Narrow(one.Rate / model.Rate),
                Narrow(1 / (one.Size.Mean * model.Rate)),
                Narrow(one.Size.Mean * model.Rate),
                classes.Skip(i).Count(other => other.Weight == one.Weight))),
        ];
        (_cores, _load, _backlogWeight) = (Narrow(model.Server.Capacity), Narrow(model.Load), Narrow(model.BacklogWeight / top));
        _leastLevel = Narrow(model.Server.Capacity * top / (classes.Sum(one => one.Weight) + model.BacklogWeight));
        _sums = new double[RowOf(classes.Length)];
        nuint bytes = (nuint)((_sums.Length + DrawnSteps * Row) * sizeof(T));
        _rows = (T*)NativeMemory.AlignedAlloc(bytes, RandomLanes.RowBytes);
        NativeMemory.Clear(_rows, bytes);
    }

    public void Dispose() => NativeMemory.AlignedFree(_rows);

    /// <summary>Takes a block of steps in every lane.</summary>
    [MethodImpl(Compile.Hot)]
    public void Advance(bool isCounted)
    {
        T* uniforms = _rows + _sums.Length;
        for (int step = 0; step < ChainLanes.BlockSteps; step += DrawnSteps)
        {
            _uniforms.Uniform(uniforms, DrawnSteps * Row);
            if (Vector512.IsHardwareAccelerated)
            {
                Steps<Lanes512<T>>(uniforms);
            }
            else
            {
                Steps<Lanes<T>>(uniforms);
            }
        }

        Flush(Time, isCounted);
        for (int i = 0; i < _classes.Length; i++)
        {
            Flush(RowOf(i) + Area, isCounted);
        }
    }

    /// <summary>A lane's integrals, in the model's units and by its classes.</summary>
    public (double Time, double Drift, double[] Areas, double[] Served) SumsOf(int lane)
    {
        double[] Of(int row) => [.. _model.Classes.Select((_, k) =>
            Array.IndexOf(_order, k) is >= 0 and var i ? _sums[RowOf(i) + row + lane] / _model.Rate : 0)];
        return (_sums[Time + lane] / _model.Rate, _sums[Drift + lane] / _model.Rate / _model.Rate, Of(Area), Of(Served));
    }

    private static T Narrow(double value) => T.CreateTruncating(value);

    private static int RowOf(int index) => Classes + index * ClassRows;

    /// <summary>Moves two rows of sums into doubles.</summary>
    [MethodImpl(Compile.Inline)]
    private void Flush(int start, bool isCounted)
    {
        for (int i = start; i < start + 2 * Row; i++)
        {
            _sums[i] += isCounted ? double.CreateTruncating(_rows[i]) : 0;
            _rows[i] = T.Zero;
        }
    }

    /// <summary>
    /// Each step is a few short passes, so that the processor overlaps the dependency chains of several vectors.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Steps<TLanes>(T* uniforms)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes one = T.One, load = _load;
        var rule = _model.Server.Rule;
        fixed (ClassRates* first = _classes)
        {
            ClassRates* last = first + _classes.Length;
            for (T* start = _rows, end = start + Row, stop = uniforms + DrawnSteps * Row; uniforms < stop;)
            {
                for (T* lanes = start; lanes < end; lanes += TLanes.Count)
                {
                    if (rule == Discipline.Gps)
                    {
                        ShareByClass<TLanes>(lanes + Classes, first, last);
                    }
                    else if (rule == Discipline.Dps)
                    {
                        ShareByJob<TLanes>(lanes + Classes, first, last);
                    }
                    else
                    {
                        ShareByRank<TLanes>(lanes + Classes, first, last);
                    }
                }

                for (T* lanes = start; lanes < end; lanes += TLanes.Count, uniforms += TLanes.Count)
                {
                    TLanes total = one, drift = load, work = default;
                    T* rows = lanes + Classes;
                    for (ClassRates* rates = first; rates < last; rates++, rows += ClassRows)
                    {
                        total += TLanes.Load(rows + Cores) * rates->Leaving;
                        drift -= TLanes.Load(rows + Cores);
                        work += TLanes.Load(rows + Jobs) * rates->Size;
                    }

                    TLanes holding = one / total;
                    holding.Store(lanes + Holding);
                    (TLanes.Load(uniforms) * total).Store(lanes + Point);
                    (TLanes.Load(lanes + Time) + holding).Store(lanes + Time);
                    (TLanes.Load(lanes + Drift) + work * drift * holding).Store(lanes + Drift);
                }

                // The events' rates lie end to end, and the uniform point on their total picks one.
                for (T* lanes = start; lanes < end; lanes += TLanes.Count)
                {
                    TLanes holding = TLanes.Load(lanes + Holding), point = TLanes.Load(lanes + Point);
                    T* rows = lanes + Classes;
                    for (ClassRates* rates = first; rates < last; rates++, rows += ClassRows)
                    {
                        TLanes jobs = TLanes.Load(rows + Jobs), cores = TLanes.Load(rows + Cores);
                        TLanes arriving = rates->Arriving, leaving = cores * rates->Leaving;
                        var arrived = TLanes.Within(point, arriving) & one;
                        point -= arriving;
                        (jobs + arrived - (TLanes.Within(point, leaving) & one)).Store(rows + Jobs);
                        point -= leaving;
                        (TLanes.Load(rows + Area) + jobs * holding).Store(rows + Area);
                        (TLanes.Load(rows + Served) + cores * holding).Store(rows + Served);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Each round gives the classes that want more what the others leave. It settles a class, or changes nothing.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private void ShareByClass<TLanes>(T* firstRows, ClassRates* first, ClassRates* last)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes level = _leastLevel;
        for (int rounds = _classes.Length - (_backlogWeight > T.Zero ? 0 : 1); rounds > 0; rounds--)
        {
            TLanes left = _cores, wanting = _backlogWeight, before = level;
            T* row = firstRows;
            for (ClassRates* rates = first; rates < last; rates++, row += ClassRows)
            {
                TLanes jobs = TLanes.Load(row), wants = TLanes.Within(level * rates->Weight, jobs);
                (left, wanting) = (left - (jobs ^ (jobs & wants)), wanting + (wants & rates->Weight));
            }

            level = TLanes.Max(level, left / TLanes.Max(wanting, Narrow(1e-25)));
            if (rounds > 1 && TLanes.Within(before, level).Signs == 0)
            {
                break;
            }
        }

        for (ClassRates* rates = first; rates < last; rates++, firstRows += ClassRows)
        {
            TLanes.Min(TLanes.Load(firstRows), level * rates->Weight).Store(firstRows + Cores);
        }
    }

    /// <summary>Each class takes its share of what the heavier ones leave, but no more than a core for each job.</summary>
    [MethodImpl(Compile.Inline)]
    private void ShareByJob<TLanes>(T* firstRows, ClassRates* first, ClassRates* last)
        where TLanes : struct, ILanes<TLanes, T>
    {
        // First the weight of all lighter jobs, as a sum, since a difference would lose it.
        TLanes lighter = Narrow(sizeof(T) == 4 ? 1e-25 : 1e-250), left = _cores;
        T* row = firstRows + (last - first) * ClassRows;
        for (ClassRates* rates = last - 1; rates >= first; rates--)
        {
            row -= ClassRows;
            lighter.Store(row + Cores);
            lighter += TLanes.Load(row) * rates->Weight;
        }

        for (ClassRates* rates = first; rates < last - 1; rates++, row += ClassRows)
        {
            TLanes jobs = TLanes.Load(row), own = jobs * rates->Weight, rest = TLanes.Load(row + Cores);
            TLanes level = left / (own + rest);
            TLanes.Min(jobs, level * own).Store(row + Cores);
            left = TLanes.Max(left - jobs, level * rest);
        }

        TLanes.Min(TLanes.Load(row), left).Store(row + Cores);
    }

    [MethodImpl(Compile.Inline)]
    private void ShareByRank<TLanes>(T* row, ClassRates* rates, ClassRates* last)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (TLanes left = _cores; rates < last;)
        {
            TLanes jobs = default;
            for (int i = 0; i < rates->Peers; i++)
            {
                jobs += TLanes.Load(row + i * ClassRows);
            }

            TLanes taken = TLanes.Min(jobs, left), speed = taken / TLanes.Max(jobs, T.One);
            for (int peers = rates->Peers; peers > 0; peers--, rates++, row += ClassRows)
            {
                (TLanes.Load(row) * speed).Store(row + Cores);
            }

            left -= taken;
        }
    }

    /// <param name="Leaving">The rate at which one core ends its jobs.</param>
    /// <param name="Peers">The classes of its weight, from itself on.</param>
    private readonly record struct ClassRates(T Weight, T Arriving, T Leaving, T Size, int Peers);
}
