using System.Globalization;
using System.Numerics;
using System.Text;

namespace DpsCluster.Reports;

/// <summary>
/// Writes a double as .NET does, with the fewest digits that read back as it, in a third of the time. Numbers
/// from 1e-11 to 1e15 take exact 128-bit arithmetic, after Giulietti's Schubfach method; the rest are left to .NET.
/// </summary>
internal static class ShortestDecimal
{
    public const int MostBytes = 32;

    private const int MostFives = 27;
    private const ulong HiddenBit = 1UL << 52;

    private static readonly ulong[] PowersOfFive =
        [.. Enumerable.Range(0, MostFives + 1).Select(n => (ulong)BigInteger.Pow(5, n))];

    private static readonly byte[] FourDigits =
        Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 10_000).Select(n => $"{n:D4}")));

    /// <summary>Writes UTF-8 into room for <see cref="MostBytes"/>, and returns its length.</summary>
    public static int Write(double number, Span<byte> text)
    {
        if (!TryFindDigits(Math.Abs(number), out ulong digits, out int decimals))
        {
            return WriteByDotnet(number, text);
        }

        int sign = number < 0 ? 1 : 0;
        text[0] = (byte)'-';
        return sign + Place(digits, decimals, text[sign..]);
    }

    /// <summary>.NET gives a few powers of two, such as 2^-25, 16 digits that read back as the double below.</summary>
    private static int WriteByDotnet(double number, Span<byte> text)
    {
        var invariant = NumberFormatInfo.InvariantInfo;
        number.TryFormat(text, out int length, provider: invariant);
        if (length > 16 && double.IsPow2(Math.Abs(number)) && double.Parse(text[..length], invariant) != number)
        {
            number.TryFormat(text, out length, "G17", invariant);
        }

        return length;
    }

    /// <summary>The shortest decimal that rounds to a number is digits / 10^decimals.</summary>
    private static bool TryFindDigits(double number, out ulong digits, out int decimals)
    {
        // The number is significand / 2^exponent. Scaled by 10^decimals, the reals that round to it span from 1 to 10.
        ulong bits = BitConverter.DoubleToUInt64Bits(number), significand = (bits & (HiddenBit - 1)) | HiddenBit;
        int exponent = 1075 - (int)(bits >> 52);
        (digits, decimals) = (0, 1 + (int)(exponent * 0.30102999566398120));

        // Below a power of two the doubles lie closer, so its span is lopsided.
        if (number >= 1e15 || decimals is < 1 or > MostFives || significand == HiddenBit)
        {
            return false;
        }

        // Over 2^shift, the scaled number is middle, and the span reaches so far each way. Its ends are odd, so never whole.
        int shift = exponent - decimals + 1;
        ulong reach = PowersOfFive[decimals], half = 1UL << (shift - 1);
        var middle = Math.BigMul(2 * significand, reach);
        digits = (ulong)((middle + reach) >> shift) / 10;
        if (10 * digits <= (ulong)((middle - reach) >> shift))
        {
            // It holds no multiple of ten, so the nearest whole number is the answer, unless two are as near.
            digits = (ulong)((middle + half) >> shift);
            return ((ulong)middle & (2 * half - 1)) != half;
        }

        for (decimals--; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        return true;
    }

    private static int Place(ulong digits, int decimals, Span<byte> text)
    {
        // 1233 / 4096 is just under log10(2).
        int count = BitOperations.Log2(digits) * 1233 / 4096 + 1;
        count += digits >= PowersOfFive[count] << count ? 1 : 0;
        int whole = count - decimals;
        if (whole is <= 0 and > -4)
        {
            "0.000"u8.CopyTo(text);
            WriteDigits(digits, text.Slice(2 - whole, count));
            return 2 + decimals;
        }

        // The digits are written one place too far, and those before the point are moved back.
        WriteDigits(digits, text.Slice(1, count));
        int before = Math.Max(1, whole), length = before == count ? count : count + 1;
        for (int i = 0; i < before; i++)
        {
            text[i] = text[i + 1];
        }

        text[before] = (byte)'.';
        if (whole > 0)
        {
            return length;
        }

        "E-"u8.CopyTo(text[length..]);
        WriteDigits((ulong)(1 - whole), text.Slice(length + 2, 2));
        return length + 4;
    }

    /// <summary>Fills the text with a number's last digits, four at a time.</summary>
    private static void WriteDigits(ulong number, Span<byte> text)
    {
        int left = text.Length;
        for (; left >= 4; left -= 4)
        {
            (number, ulong last) = Math.DivRem(number, 10_000);
            FourDigits.AsSpan(4 * (int)last, 4).CopyTo(text[(left - 4)..]);
        }

        for (; left > 0; left--, number /= 10)
        {
            text[left - 1] = (byte)('0' + number % 10);
        }
    }
}
