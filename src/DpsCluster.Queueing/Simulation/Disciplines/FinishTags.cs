using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The virtual times at which the jobs present will finish. The earliest stand in a sorted front, where an insertion is a few
/// vector operations with no branch to mispredict; a heap holds the rest, so a long queue costs O(log n) a job.
/// </summary>
/// <remarks>
/// The front descends, so its least is last and leaves by a change of length, which the caller keeps in a register. What lies
/// past the end must be no greater than a new tag: tags that have left are, as long as virtual time only advances.
/// </remarks>
internal sealed unsafe class FinishTags : IDisposable
{
    public const int FrontCapacity = 256;

    /// <summary>Virtual time starts just above 0, where a tag would be subnormal and slow.</summary>
    public const double Start = 1e-200;

    private const int Margin = RandomLanes.RowBytes / sizeof(double);

    private readonly MinHeap<double> _later = new(double.PositiveInfinity);
    private readonly List<double> _taken = [];

    public FinishTags()
    {
        Front = (double*)NativeMemory.AlignedAlloc((FrontCapacity + 4 * Margin) * sizeof(double), RandomLanes.RowBytes) + Margin;
        Front[-1] = double.PositiveInfinity;
        new Span<double>(Front, FrontCapacity + 3 * Margin).Clear();
    }

    /// <summary>Preceded by an infinite tag, which is the least of an empty front.</summary>
    public double* Front { get; }

    /// <summary>The least tag behind the front; infinite if there is none.</summary>
    public double Boundary { get; private set; } = double.PositiveInfinity;

    public int CountBehind => _later.Count;

    /// <summary>A finishing time, rounded up to make room in its low bits for the job's class or slot.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Tag(double finish, nint lowBits, nint mask)
    {
        // In a vector register, which saves the trip to the integer unit and back.
        var bits = Vector128.CreateScalarUnsafe(finish).AsInt64() | Vector128.CreateScalarUnsafe((long)mask);
        return (bits + Vector128.CreateScalarUnsafe(1L + lowBits)).AsDouble().ToScalar();
    }

    [MethodImpl(Compile.Inline)]
    public static nint LowBits(double tag, nint mask) => (nint)BitConverter.DoubleToInt64Bits(tag) & mask;

    /// <summary>Inserts a tag below <see cref="Boundary"/> into a front that has room.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Insert<TLanes>(double* front, nint length, double tag)
        where TLanes : struct, ILanes<TLanes, double>
    {
        // Each place keeps its tag, takes its neighbour's or takes the new one: whichever is the middle of the three.
        TLanes inserted = tag;
        double* place = front + (length | 15) + 1;
        do
        {
            place -= 2 * TLanes.Count;
            double* above = place + TLanes.Count;
            var upper = TLanes.Max(TLanes.Load(above), TLanes.Min(TLanes.Load(above - 1), inserted));
            var lower = TLanes.Max(TLanes.Load(place), TLanes.Min(TLanes.Load(place - 1), inserted));
            upper.Store(above);
            lower.Store(place);
        }
        while (place > front);
    }

    public void Dispose() => NativeMemory.AlignedFree(Front - Margin);

    [MethodImpl(Compile.Hot)]
    public void AddBehind(double tag)
    {
        _later.Push(tag);
        Boundary = Math.Min(Boundary, tag);
    }

    /// <summary>Moves the later half of a full front behind it, and returns the new length.</summary>
    [MethodImpl(Compile.Hot)]
    public int Spill()
    {
        const int Half = FrontCapacity / 2;
        for (int i = 0; i < Half; i++)
        {
            AddBehind(Front[i]);
            (Front[i], Front[Half + i]) = (Front[Half + i], 0);
        }

        return Half;
    }

    /// <summary>Refills an empty front from behind it, and returns the new length.</summary>
    [MethodImpl(Compile.Hot)]
    public int Refill()
    {
        int length = Math.Min(_later.Count, FrontCapacity / 4);
        new Span<double>(Front, FrontCapacity).Clear();
        for (int i = length - 1; i >= 0; i--)
        {
            Front[i] = _later.Pop();
        }

        Boundary = _later.Least;
        return length;
    }

    /// <summary>Sets virtual time back by <paramref name="elapsed"/>, and forgets the tags that have left.</summary>
    [MethodImpl(Compile.Hot)]
    public void Rewind(int length, double elapsed, nint mask)
    {
        new Span<double>(Front + length, FrontCapacity - length).Clear();
        for (int i = 0; i < length; i++)
        {
            // Rounding can swap tags that all but tie.
            double tag = Rewound(Front[i]);
            int place = i;
            for (; Front[place - 1] < tag; place--)
            {
                Front[place] = Front[place - 1];
            }

            Front[place] = tag;
        }

        foreach (double tag in TakeBehind())
        {
            AddBehind(Rewound(tag));
        }

        double Rewound(double tag) => Tag(Math.Max(tag - elapsed, Start), LowBits(tag, mask), mask);
    }

    /// <summary>Removes every tag. The list is valid until the next such call.</summary>
    public List<double> TakeAll(int length)
    {
        TakeBehind().AddRange(new ReadOnlySpan<double>(Front, length));
        new Span<double>(Front, FrontCapacity).Clear();
        return _taken;
    }

    public void CopyFrom(FinishTags other, int length)
    {
        // Past the end the tags descend, so those that are not 0 come first.
        new Span<double>(other.Front, length).CopyTo(new Span<double>(Front, length));
        for (double* stale = Front + length; *stale != 0; stale++)
        {
            *stale = 0;
        }

        _later.CopyFrom(other._later);
        Boundary = other.Boundary;
    }

    private List<double> TakeBehind()
    {
        _taken.Clear();
        _taken.AddRange(_later.Unordered);
        _later.Clear();
        Boundary = double.PositiveInfinity;
        return _taken;
    }
}
