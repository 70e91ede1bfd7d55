using System.Runtime.CompilerServices;

namespace DpsCluster.Campaigns;

/// <summary>
/// Numbers that are a whole number below 2^53 over a power of ten. Both are exact as doubles, so one division gives the
/// correctly rounded value (Clinger's fast path), the same that double.Parse gives.
/// </summary>
internal static class Decimals
{
    public const int MostPlaces = 15;

    public const long MostDigits = 1L << 53;

    /// <summary>The bound on a <see cref="Wide"/> number's digits. It admits nanoseconds since 1970 until 2096.</summary>
    public const long MostWideDigits = 4_000_000_000_000_000_000;

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a short text of digits with at most one point, as nearly every cell of a large table is.</summary>
    public static bool TryReadPlain(ReadOnlySpan<char> text, out double value, out bool hasPoint)
    {
        (value, hasPoint) = (0, false);
        long digits = 0;
        int places = 0;
        if (text.Length is 0 or > 18)
        {
            return false;
        }

        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                digits = 10 * digits + (text[i] - '0');
            }
            else if (text[i] == '.' && !hasPoint && text.Length - i - 1 is > 0 and <= MostPlaces)
            {
                (hasPoint, places) = (true, text.Length - i - 1);
            }
            else
            {
                return false;
            }
        }

        value = digits / PowersOfTen[places];
        return digits < MostDigits;
    }

    /// <summary>The digits of a cell that is a large number, which its double may not hold; or null.</summary>
    public static (long Digits, int Places)? ReadWide(ReadOnlySpan<char> text, double value)
    {
        if (value is not (>= Wide.Large and < MostWideDigits))
        {
            return null;
        }

        long digits = 0, beyondWhole = (long)(2 * value);
        int places = 0;
        for (int i = 0; i < text.Length && digits < MostWideDigits / 10; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                digits = 10 * digits + (text[i] - '0');
                places += digits > beyondWhole ? 1 : 0;
            }
            else if (char.IsLetter(text[i]))
            {
                break;
            }
        }

        // With an exponent or a unit, the digits may be those of another number.
        return Math.Abs(digits / PowersOfTen[places] - value) > 1e-15 * value ? null : (digits, places);
    }

    /// <summary>Whole part and fraction are taken apart, so that the result does not depend on trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide ToWide(long digits, int places)
    {
        double power = PowersOfTen[places], value = digits / power;
        if (Math.Abs(value) < Wide.Large)
        {
            return new(value);
        }

        var (whole, rest) = Math.DivRem(digits, (long)power);
        double high = whole, low = whole - (long)high + rest / power;
        return Wide.Sum(high, low);
    }
}
