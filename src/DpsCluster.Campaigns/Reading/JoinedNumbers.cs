using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>Warns of one number where a list may have been meant: <c>1,4</c>, <c>[100 400]</c> or <c>[2 -3]</c>.</summary>
internal static class JoinedNumbers
{
    /// <param name="list">A list of numbers, or a scalar that stands for a list of one.</param>
    public static void Check(Node list, Warnings warnings)
    {
        // Within a list a comma is there on purpose, since it took quotes or a line of its own.
        char[] separators = list is ListNode ? [' ', '\t'] : [' ', '\t', ','];
        foreach (var item in ((list as ListNode)?.Items ?? [list]).OfType<ScalarNode>())
        {
            if (item.Text.AsSpan().ContainsAny(separators)
                && item.Text.Split(separators, StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } parts
                && Array.TrueForAll(parts, StandsAlone) && ValueOf(item) is { } value)
            {
                warnings.Add(item.Place, Invariant($"{item.Description} is read as the one number {value}. ")
                    + $"For a list, write [{Spelling.Clip(string.Join(", ", parts))}].");
            }
        }
    }

    /// <summary>Nobody starts a number with 00 or 05, so <c>1 000</c> and <c>0,05</c> are not in doubt.</summary>
    private static bool StandsAlone(string part) =>
        part is not ['0', >= '0' and <= '9', ..] && Numerals.TryReadNumberOrTime(part, DecimalMarks.Point, out _);

    private static double? ValueOf(ScalarNode item)
    {
        try
        {
            return Literals.Number(item);
        }
        catch (InputException)
        {
            // It is a label, or is refused where it is read.
            return null;
        }
    }
}
