using System.Globalization;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads the values that depend on no axis: those of ranges and settings.</summary>
internal static class Literals
{
    private static readonly string[] Flags = ["true", "false", "yes", "no", "on", "off"];

    /// <summary>The number that a scalar spells with no arithmetic, if it does.</summary>
    public static double? Plain(ScalarNode node)
    {
        bool withPoint = Numerals.TryRead(node.Text, DecimalMarks.Point, out double value);
        if (!node.Text.Contains(',') || !Numerals.TryRead(node.Text, DecimalMarks.Comma, out double withComma))
        {
            return withPoint ? value : null;
        }

        return withPoint ? throw Ambiguous(node, withComma, value, "") : withComma;
    }

    /// <summary>The seconds that a scalar spells as a number and a unit, if it does. Such a text may also be a name.</summary>
    /// <param name="axes">The names in reach. After a number, one of them is a fault of arithmetic, not an unknown unit.</param>
    public static double? Time(ScalarNode node, IReadOnlyList<string>? axes = null)
    {
        string text = node.Text.Trim(), unit = text[^text.Reverse().TakeWhile(char.IsLetter).Count()..];
        var number = text.AsSpan(..^unit.Length);
        if (unit.Length == 0 || number.Contains('%') || Numerals.Marks(number) == DecimalMarks.None)
        {
            return null;
        }

        if (number.Contains(',') && Numerals.TryRead(number, DecimalMarks.Point, out double withPoint)
            && Numerals.TryRead(number, DecimalMarks.Comma, out double withComma))
        {
            throw Ambiguous(node, withComma, withPoint, Spelling.Clip(unit));
        }

        return Numerals.TryReadTime(text, number.Contains(',') ? DecimalMarks.Either : DecimalMarks.Point, out double seconds)
            ? seconds
            : Spelling.IndexOf(unit, axes ?? []) >= 0 ? null
            : throw node.Error($"{node.Description} is neither a number nor a time. The units are ns, us, ms, s, min and h.");
    }

    /// <summary>A finite number, which may be arithmetic such as <c>1/3</c>.</summary>
    public static double Number(Node node)
    {
        var scalar = node is ScalarNode { IsNull: false } given ? given : throw node.Unexpected("a number");
        double value = Plain(scalar) ?? Time(scalar)
            ?? new ExpressionParser(scalar, new ValueReader([])).ParseNumber().Evaluate([]);
        return double.IsFinite(value) ? value : throw node.Unexpected("a finite number");
    }

    /// <summary>A number that passes a test.</summary>
    public static double Number(Node node, string name, Func<double, bool> isValid, string wanted)
    {
        double value = Number(node);
        return isValid(value) ? value : throw node.Error($"{Require.Refuse(name, value, wanted).Message}.");
    }

    /// <summary>A 64-bit count, which may be written <c>4e9</c> or <c>4000000.0</c>.</summary>
    public static long Count(Node node, string name, long least = 1, long most = long.MaxValue)
    {
        if (node is ScalarNode scalar
            && long.TryParse(scalar.Text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long exact)
            && exact >= least && exact <= most)
        {
            return exact;
        }

        string wanted = FormattableString.Invariant($"a whole number from {least} to {most}");
        return (long)Math.Round(Number(node, name, value => Whole.IsWhole(value) && value >= least && value <= most, wanted));
    }

    public static bool Flag(Node node) =>
        Spelling.IndexOf(node.AsText("true or false"), Flags) is >= 0 and var index
            ? index % 2 == 0
            : throw node.Unexpected("true or false");

    private static InputException Ambiguous(Node node, double withComma, double withPoint, string unit) =>
        node.Error(FormattableString.Invariant(
            $"{node.Description} may have a decimal comma or set off thousands. Write {withComma}{unit} or {withPoint}{unit}."));
}
