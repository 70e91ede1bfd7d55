using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>
/// Elementary functions to a few units in the last place. The runtime's own vector versions fuse multiplications and
/// additions where the processor can, so their bits differ from one machine to the next.
/// </summary>
internal static class LaneMath<TLanes>
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>ln 2 in two parts, the first short enough that its product with an exponent is exact.</summary>
    private const double Ln2High = 0.693145751953125, Ln2Low = 1.4286068203094173e-6;

    /// <summary>Adding this rounds a number to a whole one, which then stands in the low bits.</summary>
    private const double Rounder = 3L << 51;

    private const ulong OneBits = 0x3FF0_0000_0000_0000, RootHalfBits = 0x3FE6_A09E_667F_3BCD;

    /// <summary>ln(x · 2^shift) for a positive x that is neither subnormal nor infinite.</summary>
    [MethodImpl(Compile.Inline)]
    public static TLanes Log(TLanes x, TLanes shift)
    {
        // x = 2^exponent · m with √½ ≤ m < √2, and ln m = 2 artanh(s) with s = (m − 1) / (m + 1).
        var bits = TLanes.AddWords(x, TLanes.FromWord(OneBits - RootHalfBits));
        var exponent = ((bits >>> 52) | Rounder) - (Rounder + 1023) + shift;
        var m = TLanes.AddWords(bits & TLanes.FromWord((1ul << 52) - 1), TLanes.FromWord(RootHalfBits));
        TLanes s = (m - 1.0) / (m + 1.0), s2 = s * s, s4 = s2 * s2;
        var low = s2 * (2.0 / 5) + 2.0 / 3 + s4 * (s2 * (2.0 / 9) + 2.0 / 7);
        var high = s2 * (2.0 / 13) + 2.0 / 11 + s4 * (s2 * (2.0 / 17) + 2.0 / 15 + s4 * (2.0 / 19));
        return exponent * Ln2High + (s + s + (s * s2 * (low + s4 * s4 * high) + exponent * Ln2Low));
    }

    /// <summary>e^x for any x but NaN, down to 0 and up to infinity.</summary>
    [MethodImpl(Compile.Inline)]
    public static TLanes Exp(TLanes x)
    {
        // e^x = 2^k · e^r with |r| ≤ ln 2 / 2, and 2^k in two factors so that neither leaves the exponent's range.
        x = TLanes.Min(TLanes.Max(x, -746.0), 710.0);
        var k = x * 1.4426950408889634 + Rounder - Rounder;
        TLanes r = x - k * Ln2High - k * Ln2Low, r2 = r * r, r4 = r2 * r2;
        var low = r * (1.0 / 6) + 0.5 + r2 * (r * (1.0 / 120) + 1.0 / 24);
        var middle = r * (1.0 / 5040) + 1.0 / 720 + r2 * (r * (1.0 / 362880) + 1.0 / 40320);
        var high = r * (1.0 / 39916800) + 1.0 / 3628800 + r2 * (r * (1.0 / 6227020800) + 1.0 / 479001600);
        var half = k * 0.5 + (Rounder + 1023);
        var rest = k - (half - (Rounder + 1023)) + (Rounder + 1023);
        return (r + r2 * (low + r4 * (middle + r4 * high)) + 1.0) * (half << 52) * (rest << 52);
    }

    /// <summary>
    /// The sine and cosine of 2π · turns, for |turns| ≤ ½: Taylor series at a quarter of the angle, doubled twice.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static void SinCos(TLanes turns, out TLanes sine, out TLanes cosine)
    {
        TLanes x = turns * (Math.PI / 2), x2 = x * x, x4 = x2 * x2;
        var low = x2 * (1.0 / 120) - 1.0 / 6 + x4 * (x2 * (1.0 / 362880) - 1.0 / 5040);
        var high = x2 * (1.0 / 6227020800) - 1.0 / 39916800 - x4 * (1.0 / 1307674368000);
        TLanes quarter = x + x * x2 * (low + x4 * x4 * high), square = quarter * quarter;
        TLanes halfSine = (quarter + quarter) * TLanes.Sqrt(1.0 - square), halfCosine = 1.0 - (square + square);
        sine = (halfSine + halfSine) * halfCosine;
        cosine = (halfCosine - halfSine) * (halfCosine + halfSine);
    }
}
