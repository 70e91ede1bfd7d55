using System.Text.RegularExpressions;

namespace DpsCluster.Campaigns;

/// <summary>What a column's name and opening rows say of its meaning. It serves only guesses and warnings.</summary>
internal sealed partial class ColumnProfile
{
    private const int MostRows = 5_000, MostColumns = 200;

    private readonly string[] _words;

    private ColumnProfile(TableFile table, int index)
    {
        (Index, Name) = (index, table.Names[index]);
        _words = Words(Name);
        bool isPlain = Token.NamesIn(Name) is [var only] && only == Name
            && Name.ToLowerInvariant() is not ("and" or "or" or "not")
            && table.Names.Count(other => Spelling.Normalise(other) == Spelling.Normalise(Name)) == 1;
        Reference = isPlain ? Name : $"${index + 1}";
    }

    public int Index { get; }

    public string Name { get; }

    /// <summary>How an expression names it.</summary>
    public string Reference { get; }

    /// <summary>The cells that are not missing.</summary>
    public List<string> Texts { get; } = [];

    public List<double> Numbers { get; } = [];

    public int DateCount { get; private set; }

    public bool IsNumeric => 2 * Numbers.Count > Texts.Count;

    public bool IsDate => 2 * DateCount > Texts.Count;

    public bool IsWhole => IsNumeric && Numbers.TrueForAll(double.IsInteger);

    /// <summary>The share of steps from row to row on which it does not fall.</summary>
    public double Rising =>
        Numbers.Count < 2 ? 0 : Numbers.Zip(Numbers.Skip(1)).Average(pair => pair.Second >= pair.First ? 1.0 : 0);

    /// <summary>Whether it only numbers the rows.</summary>
    public bool IsSerial => Has("id", "index", "seq", "row")
        || (Name == "" && Numbers is [0 or 1, _, ..] && Numbers.Index().All(pair => pair.Item == Numbers[0] + pair.Index));

    public static List<ColumnProfile> Of(TableFile table)
    {
        List<ColumnProfile> columns = [.. table.Names.Take(MostColumns).Select((_, index) => new ColumnProfile(table, index))];
        using var rows = table.Open();
        for (int row = 0; row < MostRows && rows.MoveNext(); row++)
        {
            foreach (var column in columns.Where(column => rows.Fault is null && !CellReading.IsMissing(rows[column.Index])))
            {
                var cell = rows[column.Index];
                column.Texts.Add(cell[..Math.Min(cell.Length, InputLimits.NameLength + 1)].ToString());
                column.DateCount += Dates.TryRead(cell, out _) ? 1 : 0;
                if (Numerals.TryReadNumberOrTime(cell, DecimalMarks.Point, out double value)
                    || Numerals.TryReadNumberOrTime(cell, DecimalMarks.Comma, out value))
                {
                    column.Numbers.Add(value);
                }
            }
        }

        return columns;
    }

    public static bool IsCumulativeName(string name) =>
        Words(name).Any(word => word is "cdf" or "ecdf" or "percentile" or "quantile"
            || word.StartsWith("cum", StringComparison.Ordinal));

    /// <summary>Whether its name has one of these words: <c>ContextTokens</c> has <c>tokens</c>.</summary>
    public bool Has(params string[] words) => _words.Intersect(words).Any();

    public bool IsCumulativeOf(ColumnProfile sizes) => this != sizes && IsNumeric && Rising == 1 && Numbers[0] < Numbers[^1]
        && (IsCumulativeName(Name) || (sizes.Rising == 1 && !sizes.IsSerial
            && (_words is ["total", "count"] || sizes.Name == "le" || (Numbers[^1] is 1 or 100 && !IsSerial && !SumsToWhole))));

    public bool IsFrequencyOf(ColumnProfile sizes) =>
        this != sizes && IsNumeric && Numbers.Min() >= 0 && Numbers.Min() < Numbers.Max()
        && (_words is ["count" or "counts"]
            || Has("frequency", "frequencies", "freq", "probability", "probabilities", "prob", "pmf")
            || (sizes.Numbers.Distinct().Count() == sizes.Numbers.Count && !sizes.IsSerial && (sizes.Rising == 1
                ? SumsToWhole
                    || Has("count", "counts", "n", "p", "num", "weight", "share", "percent", "occurrences", "requests", "jobs")
                : _words is ["n" or "p" or "weight" or "share" or "percent" or "occurrences"])));

    private bool SumsToWhole => Numbers.Sum() is (> 0.999 and < 1.001) or (> 99.9 and < 100.1);

    private static string[] Words(string name) => [.. Word().Matches(name).Select(match => match.Value.ToLowerInvariant())];

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+")]
    private static partial Regex Word();
}
