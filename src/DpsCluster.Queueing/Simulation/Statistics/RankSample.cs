using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Stands in for many values by a few of them. The values are put in order and cut into strata, narrow at both ends, and one
/// is drawn from each and counts for all of it. The number beyond any threshold is then estimated without bias, atoms stay
/// exact, and the little noise that it adds shows in the variance between groups like any other.
/// </summary>
internal sealed class RankSample(RandomStream random)
{
    private const int MostBuckets = 4096;

    /// <summary>Values more than so many doublings below the greatest share a bucket.</summary>
    private const long Doublings = 40;

    private readonly Bucket[] _buckets = new Bucket[MostBuckets + 1];
    private RandomStream _random = random;

    /// <summary>For each value, the place of the one before it in its bucket.</summary>
    private int[] _previous = [];

    /// <summary>The share of the values below the edge of a stratum: a quintic that is flat at both ends.</summary>
    public static double Edge(int edge, int strata)
    {
        double u = (double)edge / strata;
        return u * u * u * (10 + u * (6 * u - 15));
    }

    /// <summary>How many of so many values a drawn one counts for. Where all were kept, that is 1.</summary>
    public static double Weight(int stratum, int strata, double values)
    {
        int nearer = Math.Min(stratum, strata - 1 - stratum);
        return strata == values ? 1 : values * (Edge(nearer + 1, strata) - Edge(nearer, strata));
    }

    /// <summary>A uniform place within a stratum, as a share of the values.</summary>
    public double Place(int stratum, int strata) =>
        Linear.Between(Edge(stratum, strata), Edge(stratum + 1, strata), _random.NextUniform());

    /// <summary>
    /// Appends one value from each of so many strata. The order is only that of buckets of the values' leading bits: any
    /// order gives no bias, and this one is nearly as good as a full sort.
    /// </summary>
    /// <param name="values">Each 0 or more.</param>
    [MethodImpl(Compile.Hot)]
    public void Draw(ReadOnlySpan<double> values, int strata, List<double> drawn)
    {
        var (least, most) = Vectors.Range(values);
        long top = BitConverter.DoubleToInt64Bits(most);
        long range = Math.Min(top - BitConverter.DoubleToInt64Bits(least), Doublings << 52);
        int shift = 64 - (int)long.LeadingZeroCount(range / Math.Min(MostBuckets, values.Length));
        var buckets = _buckets.AsSpan(0, (int)(range >> shift) + 1);
        buckets.Clear();
        _previous = _previous.Length < values.Length ? GC.AllocateUninitializedArray<int>(2 * values.Length) : _previous;
        Link(values, top - range, shift);
        for (int stratum = 0, bucket = 0, passed = 0; stratum < strata; stratum++)
        {
            int rank = Math.Min((int)(Place(stratum, strata) * values.Length), values.Length - 1);
            for (; passed + buckets[bucket].Count <= rank; bucket++)
            {
                passed += buckets[bucket].Count;
            }

            // The bucket is used up from its head, so that many strata in one bucket walk its list only once.
            ref var list = ref buckets[bucket];
            for (; passed < rank; passed++)
            {
                (list.Count, list.Head) = (list.Count - 1, _previous[list.Head]);
            }

            drawn.Add(values[list.Head]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private unsafe void Link(ReadOnlySpan<double> values, long least, int shift)
    {
        fixed (double* start = values)
        fixed (int* previous = _previous)
        fixed (Bucket* buckets = _buckets)
        {
            for (nint i = 0; i < values.Length; i++)
            {
                long above = ((long*)start)[i] - least;
                Bucket* bucket = buckets + ((above & ~(above >> 63)) >> shift);
                previous[i] = bucket->Head;
                bucket->Head = (int)i;
                bucket->Count++;
            }
        }
    }

    /// <summary>A linked list of values, by their places.</summary>
    private struct Bucket
    {
        public int Head, Count;
    }
}
