using System.Runtime.CompilerServices;

namespace DpsCluster.Campaigns;

/// <summary>
/// Reads <c>2024-05-01T12:00:00.25+02:00</c>, also with a space or fewer parts, and Apache's <c>01/May/2024:12:00:00 +0200</c>.
/// One with no offset is UTC. It is ours because DateTimeOffset needs a list of formats for these, and tries them in turn.
/// </summary>
internal static class Dates
{
    /// <summary>The decimal places of a second that ticks have.</summary>
    public const int Places = 7;

    private const string Months = "JanFebMarAprMayJunJulAugSepOctNovDec";

    /// <param name="ticks">Since 1970, in units of 100 ns.</param>
    public static bool TryRead(ReadOnlySpan<char> text, out long ticks)
    {
        ticks = 0;
        text = text is ['[', .. var inner, ']'] ? inner : text;
        int year, month, day;
        if (text is [_, _, _, _, '-' or '/', _, _, '-' or '/', _, _, .. var afterIso]
            && afterIso is [] or ['T' or 't' or ' ', _, ..])
        {
            (year, month, day) = (Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10]));
            text = text[Math.Min(11, text.Length)..];
        }
        else if (text is [_, _, '/', _, _, _, '/', _, _, _, _, ':' or ' ', _, ..])
        {
            int place = Months.AsSpan().IndexOf(text[3..6], StringComparison.Ordinal);
            (year, month, day) = (Digits(text[7..11]), place % 3 == 0 ? 1 + place / 3 : 0, Digits(text[..2]));
            text = text[12..];
        }
        else
        {
            return false;
        }

        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || !(text.IsEmpty || TryReadClock(text, out ticks)))
        {
            return false;
        }

        ticks += new DateTime(year, month, day).Ticks - DateTime.UnixEpoch.Ticks;
        return true;
    }

    private static bool TryReadClock(ReadOnlySpan<char> text, out long ticks)
    {
        ticks = 0;
        int colon = text is [_, ':', _, _, ..] ? 1 : text is [_, _, ':', _, _, ..] ? 2 : -1;
        if (colon < 0)
        {
            return false;
        }

        int hour = Digits(text[..colon]), minute = Digits(text.Slice(colon + 1, 2)), second = 0;
        text = text[(colon + 3)..];
        if (text is [':', _, _, ..])
        {
            second = Digits(text[1..3]);
            text = text[3..];
            if (text is ['.' or ',', >= '0' and <= '9', ..])
            {
                int end = 1;
                for (int unit = 1_000_000; end < text.Length && char.IsAsciiDigit(text[end]); unit /= 10)
                {
                    ticks += unit * (text[end++] - '0');
                }

                text = text[end..];
            }
        }

        text = text.TrimStart(' ');
        var (hours, minutes) = text switch
        {
            "" or "Z" or "z" or "UTC" or "GMT" => (0, 0),
            ['+' or '-', _, _] => (Digits(text[1..]), 0),
            ['+' or '-', _, _, _, _] or ['+' or '-', _, _, ':', _, _] => (Digits(text[1..3]), Digits(text[^2..])),
            _ => (-1, -1),
        };
        int offset = (text is ['-', ..] ? -1 : 1) * (60 * hours + minutes);
        ticks += (60 * (60 * hour + minute - offset) + second) * TimeSpan.TicksPerSecond;
        return hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and <= 60
            && hours is >= 0 and < 24 && minutes is >= 0 and < 60;
    }

    /// <summary>The number, or -1 if there is anything but digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Digits(ReadOnlySpan<char> text)
    {
        int value = 0;
        foreach (char c in text)
        {
            if (!char.IsAsciiDigit(c))
            {
                return -1;
            }

            value = 10 * value + (c - '0');
        }

        return value;
    }
}
