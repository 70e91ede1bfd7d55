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

        return withPoint
            ? throw node.Error(FormattableString.Invariant(
                $"{node.Description} may have a decimal comma or set off thousands. Write {withComma} or {value}."))
            : withComma;
    }

    /// <summary>A finite number, which may be arithmetic such as <c>1/3</c>.</summary>
    public static double Number(Node node)
    {
        var scalar = node is ScalarNode { IsNull: false } given ? given : throw node.Unexpected("a number");
        double value = Plain(scalar) ?? new ExpressionParser(scalar, new ValueReader([])).ParseNumber().Evaluate([]);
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
}
