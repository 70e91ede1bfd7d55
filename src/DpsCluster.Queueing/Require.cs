using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>Range checks for parameters. Names are spelled as in a campaign file.</summary>
internal static class Require
{
    public static double Positive(string name, double value) =>
        value > 0 && double.IsFinite(value) ? value : throw Refuse(name, value, "a finite number above 0");

    public static double NonNegative(string name, double value) =>
        value >= 0 && double.IsFinite(value) ? value : throw Refuse(name, value, "a finite number, 0 or more");

    public static double Probability(string name, double value) =>
        value is >= 0 and <= 1 ? value : throw Refuse(name, value, "between 0 and 1");

    public static int Between(string name, int value, int least, int most) =>
        value >= least && value <= most ? value : throw Refuse(name, value, Invariant($"between {least} and {most}"));

    /// <summary>A copy that sums to 1, of probabilities that may miss it by rounding alone.</summary>
    public static double[] Distribution(string name, IEnumerable<double> probabilities)
    {
        double[] copy = [.. probabilities.Select(p => Probability(name, p))];
        double sum = copy.Sum();
        return Math.Abs(sum - 1) <= 1e-6
            ? Array.ConvertAll(copy, p => p / sum)
            : throw Refuse($"the sum of {name}", sum, "1 (fractions such as 1/3 are allowed)");
    }

    /// <summary>A copy of a caller's collection, which must not be null or hold a null.</summary>
    public static T[] Copy<T>(IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(items, name);
        T[] copy = [.. items];
        return Array.Exists(copy, item => item is null) ? throw new ArgumentNullException(name, $"one of {name} is null") : copy;
    }

    public static ModelException Refuse(string name, double value, string wanted) =>
        new(Invariant($"{name} is {value}, but must be {wanted}"));
}
