namespace DpsCluster.Campaigns;

/// <summary>
/// A number of a table's row as the sum of two doubles (Dekker 1971), since one double holds a timestamp since 1970 only to
/// 240 ns. Numbers too small to be timestamps have no low part, and their arithmetic is that of doubles.
/// </summary>
internal readonly record struct Wide(double High, double Low = 0)
{
    /// <summary>The least number that keeps a low part.</summary>
    public const double Large = 1e8;

    /// <summary>A sum that is this small, relative to its terms, is rounding alone.</summary>
    private const double Rounding = 1e-24;

    private bool IsPlain => Low == 0 && Math.Abs(High) < Large;

    public static Wide operator -(Wide a, Wide b) => a + new Wide(-b.High, -b.Low);

    public static Wide operator +(Wide a, Wide b)
    {
        double sum = a.High + b.High, part = sum - a.High;
        if (a.IsPlain && b.IsPlain)
        {
            return new(sum);
        }

        var wide = Of(sum, a.High - (sum - part) + (b.High - part) + (a.Low + b.Low));
        return Math.Abs(wide.High) < Rounding * Math.Abs(a.High) ? default : wide;
    }

    public static Wide operator *(Wide a, Wide b)
    {
        double product = a.High * b.High;
        return a.IsPlain && b.IsPlain
            ? new(product)
            : Of(product, Math.FusedMultiplyAdd(a.High, b.High, -product) + a.High * b.Low + a.Low * b.High);
    }

    public static Wide operator /(Wide a, Wide b)
    {
        double ratio = a.High / b.High;
        return a.IsPlain && b.IsPlain
            ? new(ratio)
            : Of(ratio, (Math.FusedMultiplyAdd(-ratio, b.High, a.High) + a.Low - ratio * b.Low) / b.High);
    }

    /// <param name="low">No larger than the high part.</param>
    public static Wide Sum(double high, double low) => new(high + low, low - (high + low - high));

    /// <param name="error">What the result of an operation on the high parts lacks.</param>
    private static Wide Of(double result, double error) => double.IsFinite(error) ? Sum(result, error) : new(result);
}
