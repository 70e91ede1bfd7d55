namespace DpsCluster.Campaigns;

/// <summary>
/// Finds how delimited text is laid out, from its opening lines. Each separator gives a candidate, and the best has the most
/// wanted names; then rows of one width that hold values; then a header; then the fewest cells of text.
/// </summary>
internal sealed class LayoutFinder(List<(int Number, string Text)> lines, Func<string, bool> isWanted)
{
    private const int MostCells = 100_000, TitleLines = 100;

    public CsvLayout? Find()
    {
        Candidate?[] found =
        [
            .. "\t;|,".Where(mark => lines.Exists(line => line.Text.Contains(mark)))
                .Select(mark => Try(mark)).Where(candidate => candidate?.Layout.Names.Length > 1),
            Try(' ', joinsDates: true) is { Layout.Names.Length: > 1 } joined ? joined : null,
            Try(' ') is { Layout.Names.Length: > 1 } aligned ? aligned : null,
        ];

        // A table of one column gets the tab, which leaves its decimal commas whole. It is no rival if its header is a row of
        // a wider table, as '5 40' is above '9 100', or that table's header, as 'bytes count' is above '64 500'.
        var single = Try('\t') is { Layout.Names.Length: 1 } one ? one : null;
        bool isSplit = single is { Layout: { HasHeader: true, Line: var header } } && found.Any(wider =>
            wider is { Layout: var split, Fit: var fit }
            && (split.HasHeader ? fit == 1 && split.Line == header : fit > 0.5 && split.Line < header));
        return found.Append(isSplit ? null : single).OfType<Candidate>()
            .MaxBy(candidate => (candidate.Wanted, candidate.Fit > 0.9, candidate.Fit > 0.5, candidate.Layout.HasHeader,
                candidate.Fit, candidate.Values))?.Layout;
    }

    private static bool IsValue(string cell) =>
        cell is not [.., ',' or ';'] && (Numerals.IsNumberOrTime(cell) || Dates.TryRead(cell, out _));

    private Candidate? Try(char separator, bool joinsDates = false)
    {
        var all = lines.ConvertAll(line => Split(line.Number, line.Text, separator, joinsDates));
        var rows = all.FindAll(row => !row.IsComment && row.Cells.Length > 0);
        if (rows.Count == 0)
        {
            return null;
        }

        var sample = rows.Exists(row => row.Values > 0) ? rows.FindAll(row => row.Values > 0) : rows;
        int width = sample.CountBy(row => row.Cells.Length).MaxBy(pair => (pair.Value, pair.Key)).Key;
        bool Fits(Row row) => separator == ' ' ? row.Cells.Length == width : row.Cells.Length >= width;
        int Wanted(Row row) => row.Cells.Count(cell => isWanted(cell) && !(int.TryParse(cell, out int place) && place <= width));

        // A header may be the last comment above the rows, as in '# size count'.
        var comment = all.FindLast(row => row.IsComment && row.Number < sample[0].Number && row.Cells.Length > 0);
        var named = rows.Take(TitleLines).Where(row => separator != ' ' || Fits(row))
            .Concat(comment?.Cells.Length == width ? [comment] : [])
            .Where(row => Wanted(row) > 0).ToList();
        var header = named.Where((row, index) => index == 0 || row.Values == 0)
            .MaxBy(row => (Wanted(row), row.Values == 0, row.Cells.Length));
        header ??= rows.Take(TitleLines).TakeWhile(row => row.Values < width)
            .Where((row, index) => row.Values == 0 && Fits(row)
                && !row.Cells.Any(cell => cell != "" && CellReading.IsMissing(cell))
                && (sample == rows || rows.ElementAtOrDefault(index + 1)?.Values > 0)
                && rows.Take(index).Count(other => other.Values > 0) < 3
                && !(index > 0 && rows[index - 1] is { Values: > 0 } above && Fits(above) && above.Number + 1 == row.Number))
            .MaxBy(row => row.Cells.Length);

        var first = sample.Find(row => row.Cells.Length == width || (row.Values == row.Cells.Length && row != rows[0]))!;
        first = rows.Find(row => row.Number < first.Number && row.Cells.Length == width) ?? first;
        var body = rows.FindAll(row => header is null ? row.Number >= first.Number : row.Number > header.Number);
        var title = header is not null && Wanted(header) > 0
            ? null
            : rows.FindLast(row => row.Values > 0 && row.Number < (header ?? first).Number);
        var layout = new CsvLayout(
            header?.Number ?? first.Number - 1, separator, header?.Cells ?? [.. Enumerable.Repeat("", width)])
        {
            HasHeader = header is not null,
            JoinsDates = joinsDates,
            HasComments = true,
            DoubtfulTitle = title?.Number ?? 0,
            HasLoneNumber = title == rows[0] && title.Cells.Length == 1,
        };

        // Below a header, a delimited row may leave its last cells empty.
        bool IsWhole(Row row) => row.Cells.Length == width
            || (header is not null && separator != ' ' && row.Cells.Length <= header.Cells.Length);
        return new Candidate(
            layout,
            header is null ? 0 : Wanted(header),
            body.Count == 0 ? 0 : (double)body.Count(row => row.Values > 0 && IsWhole(row)) / body.Count,
            body.Count == 0 ? 0 : (double)body.Sum(row => row.Values) / body.Sum(row => row.Cells.Length));
    }

    private static Row Split(int number, string text, char separator, bool joinsDates)
    {
        bool isComment = LineReader.IsComment(text, separator);
        if (isComment)
        {
            text = text.TrimStart(' ', '#', ';');
            text = text.StartsWith("Fields:", StringComparison.Ordinal) ? text["Fields:".Length..] : text;
        }

        string[] cells = separator == ' ' ? AlignedRows.Cells(text, joinsDates, MostCells) : CsvLayout.Split(text, separator);
        return new Row(number, isComment, text.StartsWith("---", StringComparison.Ordinal) ? [] : cells, cells.Count(IsValue));
    }

    /// <param name="Values">How many cells are numbers or dates.</param>
    private sealed record Row(int Number, bool IsComment, string[] Cells, int Values);

    /// <param name="Fit">The share of rows that have the table's width and a value.</param>
    /// <param name="Values">The share of cells that are values.</param>
    private sealed record Candidate(CsvLayout Layout, int Wanted, double Fit, double Values);
}
