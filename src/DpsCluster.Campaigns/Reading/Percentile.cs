using System.Globalization;
using System.Text.RegularExpressions;

namespace DpsCluster.Campaigns;

/// <summary>The short names of the sojourn time's quantiles: p50, p99, p99.9 and so on.</summary>
internal static partial class Percentile
{
    /// <summary>The length of such a name at the start of a text; 0 if there is none.</summary>
    public static int LengthIn(string text) => Name().Match(text).Length;

    public static bool IsName(string name) => name.Length > 0 && LengthIn(name) == name.Length;

    /// <summary>The probability that such a name stands for, as it would be read if it were written out.</summary>
    public static double Probability(string name, Func<string, InputException> refuse) =>
        double.Parse($"{name[1..]}e-2", CultureInfo.InvariantCulture) is > 0 and < 1 and var probability
            ? probability
            : throw refuse(
                $"{Spelling.Quote(name)} is not a percentile above 0 and below 100. Write one such as p50, p99 or p99.9.");

    [GeneratedRegex(@"^[pP][0-9]+(\.[0-9]+)?")]
    private static partial Regex Name();
}
