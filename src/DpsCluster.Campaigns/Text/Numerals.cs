using System.Globalization;

namespace DpsCluster.Campaigns;

/// <summary>The character between a number's whole part and its fraction.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
    Either = Point | Comma,
}

/// <summary>Reads numbers as people and spreadsheets write them, whatever the locale.</summary>
internal static class Numerals
{
    private const int Longest = 100;
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>Each is 10^Exponent × Factor seconds. Micro is written with the micro sign or with the Greek letter.</summary>
    private static readonly (string Name, int Exponent, int Factor)[] TimeUnits =
    [
        ("ns", -9, 1), ("us", -6, 1), ("\u00B5s", -6, 1), ("\u03BCs", -6, 1), ("ms", -3, 1), ("s", 0, 1), ("min", 0, 60),
        ("h", 0, 3600),
    ];

    /// <summary>
    /// Reads a finite number whose decimal mark is the one given. It may have a typographic minus, a percent sign, and
    /// thousands set off by the other mark, a space, an apostrophe or an underscore.
    /// </summary>
    public static bool TryRead(ReadOnlySpan<char> text, DecimalMarks mark, out double value)
    {
        text = text.Trim();
        if (mark == DecimalMarks.Point && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value);
        }

        value = double.NaN;
        bool isPercent = text.EndsWith('%');
        text = isPercent ? text[..^1].TrimEnd() : text;
        if (text.Length > Longest)
        {
            return false;
        }

        Span<char> plain = stackalloc char[Longest + 3];
        char point = mark == DecimalMarks.Comma ? ',' : '.';
        int length = 0;
        bool isWholePart = true;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (c != point && c is ',' or '.' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019' or '_')
            {
                if (!isWholePart || !SetsOffThousands(text, i, isFirst: length == i))
                {
                    return false;
                }

                continue;
            }

            isWholePart &= c != point && c is not ('e' or 'E');
            plain[length++] = c == point ? '.' : c == '\u2212' ? '-' : c;
        }

        if (isPercent)
        {
            "e-2".CopyTo(plain[length..]);
            length += 3;
        }

        return double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }

    /// <summary>Reads a number with a unit of time, such as <c>5ms</c> or <c>1,5 min</c>. A bare number is not one.</summary>
    /// <param name="marks">If both are given and both fit, the point is the decimal mark.</param>
    public static bool TryReadTime(ReadOnlySpan<char> text, DecimalMarks marks, out double seconds)
    {
        text = text.Trim();
        int end = text.Length;
        while (end > 0 && char.IsLetter(text[end - 1]))
        {
            end--;
        }

        seconds = double.NaN;
        var number = text[..end];
        return end < text.Length && !number.Contains('%')
            && ((marks != DecimalMarks.Comma && TryRead(number, DecimalMarks.Point, out double value))
                || (marks.HasFlag(DecimalMarks.Comma) && TryRead(number, DecimalMarks.Comma, out value)))
            && TryConvert(value, text[end..], out seconds);
    }

    /// <summary>Reads a number, or a time as its seconds.</summary>
    public static bool TryReadNumberOrTime(ReadOnlySpan<char> text, DecimalMarks mark, out double value) =>
        TryRead(text, mark, out value) || TryReadTime(text, mark, out value);

    public static bool IsNumberOrTime(ReadOnlySpan<char> text) => MarksOfNumberOrTime(text) != DecimalMarks.None;

    /// <summary>As <see cref="Marks"/>, for a text that may have a unit of time.</summary>
    public static DecimalMarks MarksOfNumberOrTime(ReadOnlySpan<char> text) =>
        (TryReadNumberOrTime(text, DecimalMarks.Point, out _) ? DecimalMarks.Point : 0)
        | (TryReadNumberOrTime(text, DecimalMarks.Comma, out _) ? DecimalMarks.Comma : 0);

    /// <summary>Converts a time to seconds, if the unit is one. 0.9 ms gives the very number that 0.0009 does.</summary>
    public static bool TryConvert(double value, ReadOnlySpan<char> unit, out double seconds)
    {
        seconds = double.NaN;
        foreach ((string name, int exponent, int factor) in TimeUnits)
        {
            if (unit.SequenceEqual(name) && double.IsFinite(value))
            {
                seconds = InDecimal(value, exponent, factor);
            }
        }

        return double.IsFinite(seconds);
    }

    /// <summary>The marks with which a text is a number: either for <c>12</c>, and also for the ambiguous <c>1,234</c>.</summary>
    public static DecimalMarks Marks(ReadOnlySpan<char> text) =>
        (TryRead(text, DecimalMarks.Point, out _) ? DecimalMarks.Point : 0)
        | (TryRead(text, DecimalMarks.Comma, out _) ? DecimalMarks.Comma : 0);

    /// <summary>value × factor × 10^exponent, worked on the value's shortest decimal digits so that it is rounded once.</summary>
    private static double InDecimal(double value, int exponent, int factor)
    {
        var culture = CultureInfo.InvariantCulture;
        Span<char> text = stackalloc char[48];
        value.TryFormat(text, out int length, provider: culture);
        int mark = text[..length].IndexOf('E');
        exponent += mark < 0 ? 0 : int.Parse(text[(mark + 1)..length], culture);
        decimal digits = decimal.Parse(text[..(mark < 0 ? length : mark)], Plain, culture) * factor;
        text.TryWrite(culture, $"{digits}e{exponent}", out length);
        return double.Parse(text[..length], Plain, culture);
    }

    /// <summary>Whether three digits follow, and the first group is of one to three digits that do not start with 0.</summary>
    private static bool SetsOffThousands(ReadOnlySpan<char> text, int at, bool isFirst)
    {
        var after = text[(at + 1)..];
        var before = text[..at].TrimStart("+-\u2212");
        int digits = after.IndexOfAnyExceptInRange('0', '9');
        return (digits < 0 ? after.Length : digits) == 3 && !after.ContainsAny('e', 'E')
            && (!isFirst || (before.Length is >= 1 and <= 3 && before[0] != '0'));
    }
}
