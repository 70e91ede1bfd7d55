using nietras.SeparatedValues;

namespace DpsCluster.Campaigns;

/// <summary>Where a table's header is, below any title, and what separates its cells.</summary>
/// <param name="Line">The header's line, from 1; with no header, the last line above the rows.</param>
/// <param name="Separator">A space stands for any run of spaces and tabs.</param>
/// <param name="Names">Its cells, up to the last that is not empty.</param>
internal sealed record CsvLayout(int Line, char Separator, string[] Names)
{
    private const int MostLines = 100, MostCharacters = 1 << 18;

    /// <summary>A table of one column gets the first, which leaves its decimal commas whole.</summary>
    private const string Separators = "\t;,|";

    public bool HasHeader { get; init; } = true;

    /// <summary>Whether lines that start with # or ; are left out.</summary>
    public bool HasComments { get; init; }

    /// <summary>Whether a date and the time after it are one cell, where spaces separate.</summary>
    public bool JoinsDates { get; init; }

    /// <summary>A line above the rows that holds a number, and so may be a row; or 0.</summary>
    public int DoubtfulTitle { get; init; }

    /// <summary>Whether that is the first line, and has nothing but the number.</summary>
    public bool HasLoneNumber { get; init; }

    /// <summary>
    /// The first of the opening lines that has the most wanted names, under the separator that gives it most cells; where
    /// none has any, the widest line of words. Null if the text is empty. It is the rule for point files, and was release
    /// 1.0.0's for traces; <see cref="LayoutFinder"/> has the wider one.
    /// </summary>
    public static CsvLayout? Find(TextReader text, Func<string, bool> isWanted)
    {
        char[] opening = new char[MostCharacters];
        using var lines = new StringReader(new string(opening, 0, text.ReadBlock(opening)));
        (CsvLayout? Layout, (int Wanted, bool IsWords, int Width) Score) best = default;
        for (int number = 1; number <= MostLines && lines.ReadLine() is { } line; number++)
        {
            foreach (char separator in Separators.Where(mark => mark == Separators[0] || line.Contains(mark)))
            {
                string[] cells = Split(line, separator);
                bool isWords = !cells.Any(cell => Numerals.Marks(cell) != DecimalMarks.None);
                var score = (Wanted: cells.Count(isWanted), isWords, cells.Length);

                // Once a name is found, a later line needs more names or must be a wider header: a row of data may be neither.
                bool isRival = best.Score.Wanted == 0 || number == best.Layout!.Line || isWords;
                if (cells.Length > 0 && isRival && (best.Layout is null || score.CompareTo(best.Score) > 0))
                {
                    best = (new CsvLayout(number, separator, cells), score);
                }
            }
        }

        return best.Layout;
    }

    public static SepReaderOptions Options(char separator) => new(new Sep(separator))
    {
        HasHeader = false,
        DisableColCountCheck = true,
        Unescape = true,
        Trim = SepTrim.All,
    };

    public static string[] Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        List<string> cells = [];
        for (int i = 0, count = reader.MoveNext() ? reader.Current.ColCount : 0; i < count; i++)
        {
            cells.Add(reader.Current[i].Span.Trim().ToString());
        }

        return [.. cells.Take(cells.FindLastIndex(cell => cell.Length > 0) + 1)];
    }
}
