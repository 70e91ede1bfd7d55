namespace DpsCluster.Campaigns;

/// <summary>
/// A trace as release 1.0.0 read it: the header is the line that has the column's name, and no line is a comment. Stores hold
/// such files, and their results are published, so where this reading succeeds it stands.
/// </summary>
internal sealed class ReleasedTrace(TableFile table, int column)
{
    private readonly Warnings _warnings = new();
    private int _firstSpaced, _spaced;

    public TableFile Table => table;

    public int Column => column;

    public double[] Sizes { get; private set; } = [];

    /// <summary>Null if that release refused the file, or if it has repeated totals.</summary>
    public static ReleasedTrace? Read(TableSource source, Node column, bool isReadOnce = true)
    {
        if (source.Bytes is null || TableSource.IsGzip(source.Bytes))
        {
            return null;
        }

        try
        {
            string name = column.AsName(), normal = Spelling.Normalise(name);
            using var text = source.Open();
            var table = new TableFile(source, CsvLayout.Find(text, cell => Spelling.Normalise(cell) == normal))
            {
                IsReadOnce = isReadOnce,
            };
            int index = Spelling.IndexOf(name, table.Names);
            var trace = new ReleasedTrace(table, index);
            return index >= 0 && table.Names.Count(other => other == table.Names[index]) == 1 && trace.ReadRows() ? trace : null;
        }
        catch (InputException)
        {
            // A late row may have changed what the decimal marks mean.
            return isReadOnce ? Read(source, column, isReadOnce: false) : null;
        }
    }

    /// <summary>Whether it has taken columns that are aligned by spaces for one, and 64 and 500 for 64,500.</summary>
    public bool JoinsNumbers(TableFile? current) => _spaced > 0 && table.Names.Length == 1 && current?.Layout?.Separator == ' ';

    /// <param name="current">The table by today's rules.</param>
    /// <param name="read">Its sizes by those rules, or null if they refuse it.</param>
    public void Warn(Warnings warnings, TableFile? current, Func<TableFile, double[]?> read)
    {
        warnings.AddAll(_warnings);
        var (layout, other) = (table.Layout!, current?.Layout);
        if (current is not null && (other?.Line != layout.Line || other.Separator != layout.Separator)
            && read(current) is { } sizes && !sizes.AsSpan().SequenceEqual(Sizes))
        {
            warnings.Add(
                table.HeaderPlace(column),
                $"this line is read as the header, as in release 1.0.0, since it has {Spelling.Quote(table.Names[column])}. "
                + $"That gives {Sizes.Length} sizes, and the other reading {sizes.Length}. "
                + "For a column by its number, write it with $, as in $2.");
        }

        if (table.Names.Length == 1 && 2 * _spaced > Sizes.Length)
        {
            warnings.Add(
                new Place(table.Name, _firstSpaced, 1),
                "the space in this row is read as setting off thousands. If it separates columns, give each a name of one word.");
        }
    }

    private bool ReadRows()
    {
        List<double> sizes = [];
        var totals = new TotalRows(table.Name);
        using var rows = table.Open();
        while (rows.MoveNext())
        {
            var cell = rows[column];
            if (table.Number(rows, column) is not (>= 0 and var size) || char.IsLetter(cell[^1])
                || sizes.Count == InputLimits.TraceRows)
            {
                return false;
            }

            _firstSpaced = cell.Contains(' ') && cell[^1] != '%' && _spaced++ == 0 ? rows.Line : _firstSpaced;
            totals.Add(rows, size);
            sizes.Add(size);
        }

        totals.Check(_warnings);
        rows.Warn(_warnings);
        Sizes = [.. sizes];
        return sizes.Count > 0;
    }
}
