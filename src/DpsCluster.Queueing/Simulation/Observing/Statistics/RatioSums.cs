using MathNet.Numerics.Distributions;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// The sums, over independent blocks, behind a ratio ΣY/ΣT and its interval. They are powers of T and of the residual
/// Z = Y − cT about a centre c near the ratio, so that a ratio which hardly varies loses no digits.
/// </summary>
internal static class RatioSums
{
    public const int Length = 12;

    /// <summary>An interval needs its variance to rest on so many blocks, counted as (ΣZ²)²/ΣZ⁴.</summary>
    private const double LeastEffectiveBlocks = 16;

    // The sum of Z^a T^(d − a), of degree d = 1, 2 or 4, stands at a after the first of its degree.
    private const int Centre = 0, Longest = 1, Degree1 = 2, Degree2 = 4, Degree4 = 7;

    public static double Denominator(ReadOnlySpan<double> sums) => sums[Degree1];

    public static double Ratio(ReadOnlySpan<double> sums) => sums[Centre] + sums[Degree1 + 1] / sums[Degree1];

    public static void Add(Span<double> sums, double y, double t)
    {
        if (sums[Degree1] == 0 && t > 0)
        {
            sums[Centre] = y / t;
        }

        double z = y - sums[Centre] * t, tt = t * t, zt = z * t, zz = z * z;
        sums[Longest] = Math.Max(sums[Longest], t);
        sums[Degree1] += t;
        sums[Degree1 + 1] += z;
        sums[Degree2] += tt;
        sums[Degree2 + 1] += zt;
        sums[Degree2 + 2] += zz;
        sums[Degree4] += tt * tt;
        sums[Degree4 + 1] += zt * tt;
        sums[Degree4 + 2] += zz * tt;
        sums[Degree4 + 3] += zz * zt;
        sums[Degree4 + 4] += zz * zz;
    }

    public static void Merge(Span<double> total, ReadOnlySpan<double> slice)
    {
        Span<double> other = stackalloc double[Length];
        slice[..Length].CopyTo(other);
        double centre = Denominator(total) > 0 ? Ratio(total) : other[Centre];
        Recentre(total, centre);
        Recentre(other, centre);
        total[Longest] = Math.Max(total[Longest], other[Longest]);
        for (int i = Degree1; i < Length; i++)
        {
            total[i] += other[i];
        }
    }

    /// <summary>What the sums say, given that <see cref="Denominator"/> is above 0.</summary>
    public static RatioSummary Summarize(ReadOnlySpan<double> sums, double confidence)
    {
        Span<double> centred = stackalloc double[Length];
        sums[..Length].CopyTo(centred);
        double ratio = Ratio(sums);
        Recentre(centred, ratio);
        double squares = Math.Max(0, centred[Degree2 + 2]), fourths = centred[Degree4 + 4];

        // Residuals at the level of rounding error tell nothing about the variance.
        bool varies = squares > 1e-18 * ratio * ratio * centred[Degree2] && fourths > 0;
        double blocks = varies ? squares / fourths * squares : 0;
        double quantile = Quantile((1 + confidence) / 2, Math.Max(blocks, LeastEffectiveBlocks));
        return new RatioSummary(
            ratio,
            quantile * Math.Sqrt(squares) / Denominator(sums),
            blocks >= LeastEffectiveBlocks,
            -Math.Log((1 - confidence) / 2) * sums[Longest] / Denominator(sums));
    }

    /// <summary>
    /// Student's quantile to first order, plus the Edgeworth term of a two-sided interval for skewed blocks, whose
    /// squared skewness over their number is at most 1 over the effective blocks.
    /// </summary>
    private static double Quantile(double probability, double blocks)
    {
        double z = Normal.InvCDF(0, 1, probability), zz = z * z;
        return z * (1 + (zz + 1) / (4 * blocks) + Math.Max(0, (zz + 2) * zz - 3) / (18 * blocks));
    }

    private static void Recentre(Span<double> sums, double centre)
    {
        double shift = sums[Centre] - centre;
        sums[Centre] = centre;
        Shift(sums[Degree1..Degree2], shift);
        Shift(sums[Degree2..Degree4], shift);
        Shift(sums[Degree4..Length], shift);
    }

    /// <summary>Replaces Z by Z + shift · T in the sums of one degree, one factor at a time.</summary>
    private static void Shift(Span<double> sums, double shift)
    {
        for (int factor = 1; factor < sums.Length; factor++)
        {
            for (int power = sums.Length - 1; power >= factor; power--)
            {
                sums[power] += shift * sums[power - 1];
            }
        }
    }
}
