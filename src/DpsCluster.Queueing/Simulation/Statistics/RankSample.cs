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

    private readonly int[] _starts = new int[MostBuckets + 1];
    private RandomStream _random = random;
    private double[] _ordered = [];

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
        long least = long.MaxValue, most = 0;
        foreach (double value in values)
        {
            long bits = BitConverter.DoubleToInt64Bits(value);
            (least, most) = (Math.Min(least, bits), Math.Max(most, bits));
        }

        least = Math.Max(least, most - (Doublings << 52));
        int shift = 64 - (int)long.LeadingZeroCount((most - least) / Math.Min(MostBuckets, values.Length));
        var starts = _starts.AsSpan(0, (int)((most - least) >> shift) + 2);
        starts.Clear();
        foreach (double value in values)
        {
            starts[BucketOf(value, least, shift) + 1]++;
        }

        for (int bucket = 1; bucket < starts.Length; bucket++)
        {
            starts[bucket] += starts[bucket - 1];
        }

        double[] ordered = _ordered = _ordered.Length < values.Length ? new double[2 * values.Length] : _ordered;
        foreach (double value in values)
        {
            ordered[starts[BucketOf(value, least, shift)]++] = value;
        }

        for (int stratum = 0; stratum < strata; stratum++)
        {
            drawn.Add(ordered[Math.Min((int)(Place(stratum, strata) * values.Length), values.Length - 1)]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static int BucketOf(double value, long least, int shift)
    {
        long above = BitConverter.DoubleToInt64Bits(value) - least;
        return (int)((above & ~(above >> 63)) >> shift);
    }
}
