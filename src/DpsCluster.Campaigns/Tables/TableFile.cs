namespace DpsCluster.Campaigns;

/// <summary>A table as a person or a program saved it: its columns, its rows, and the numbers in its cells.</summary>
/// <param name="names">Empty texts where it has no header.</param>
internal sealed class TableFile(TableSource source, TableFormat format, string[] names, Func<TableRows> open)
{
    /// <summary>The rows that may settle a decimal point, so that a large table is read only once.</summary>
    private const int RowsToLookAhead = 10_000;

    private readonly DecimalMarks?[] _marks = new DecimalMarks?[names.Length];
    private readonly bool[] _isProvisional = new bool[names.Length];

    /// <param name="layout">Null for a file with no rows.</param>
    public TableFile(TableSource source, CsvLayout? layout)
        : this(
            source,
            TableFormat.Delimited,
            layout?.Names
                ?? throw new Place(source.Name, 1, 1).Error("the file is empty. Give it a header row and rows of values."),
            () => layout.Separator == ' ' ? new AlignedRows(source, layout) : new CsvRows(source, layout)) => Layout = layout;

    public string Name => source.Name;

    public TableFormat Format => format;

    public string[] Names => names;

    /// <summary>That of delimited text; null for the other formats.</summary>
    public CsvLayout? Layout { get; }

    /// <summary>Whether its opening rows settle a decimal point, so that a later row against them is refused.</summary>
    public bool IsReadOnce { get; init; } = source.Bytes is null;

    public Place HeaderPlace(int column) => new(Name, Math.Max(1, Layout?.Line ?? 1), column + 1);

    /// <summary>What a message calls a column.</summary>
    public string Describe(int column) =>
        names[column] == "" ? $"column {column + 1}" : $"column {Spelling.Quote(names[column])}";

    public TableRows Open() => open();

    public InputException NoRows() => HeaderPlace(0).Error(
        format == TableFormat.Prometheus
            ? "there are no lines of a histogram's buckets. Save a metric whose names end in _bucket."
        : Layout is null ? "there are no rows. Add some."
        : "there are no rows below the header. Add some.");

    /// <summary>The number in a cell, if it holds one. The rest of its column settles what 1,234 or 1.234 means.</summary>
    public double? Number(TableRows row, int column)
    {
        var cell = row[column];
        bool isPlain = Decimals.TryReadPlain(cell, out double value, out _)
            && (_marks[column] == DecimalMarks.Point || cell is not ([not '0', .., '.', _, _, _] and { Length: <= 7 }));
        return isPlain ? value : NumberByMarks(row, column);
    }

    private double? NumberByMarks(TableRows row, int column)
    {
        var cell = row[column];
        bool withPoint = Numerals.TryReadNumberOrTime(cell, DecimalMarks.Point, out double value);
        if (_isProvisional[column] && (!withPoint || cell.Contains(','))
            && Numerals.TryReadNumberOrTime(cell, DecimalMarks.Comma, out _))
        {
            _isProvisional[column] = false;
            _marks[column] = FindMarks(column, usual: true, int.MaxValue) == DecimalMarks.Point
                ? DecimalMarks.Point
                : throw row.PlaceOf(column).Error(
                    $"{Spelling.Quote(cell.ToString())} in row {row.Line} puts in doubt the decimal points of the rows above it. "
                    + "Save the column with one decimal mark and no thousands separators.");
        }

        if (!cell.ContainsAny('.', ',') || (withPoint && _marks[column] == DecimalMarks.Point)
            || !Numerals.TryReadNumberOrTime(cell, DecimalMarks.Comma, out double withComma))
        {
            return withPoint ? value : null;
        }

        if (withPoint && _marks[column] is null)
        {
            bool usual = cell.Contains('.') && Layout?.Separator != ';';
            _isProvisional[column] = IsReadOnce && FindMarks(column, usual, RowsToLookAhead) == DecimalMarks.Point;
            _marks[column] = _isProvisional[column] ? DecimalMarks.Point : FindMarks(column, usual, int.MaxValue);
        }

        return !withPoint ? withComma : _marks[column] switch
        {
            DecimalMarks.Point => value,
            DecimalMarks.Comma => withComma,
            _ => throw row.PlaceOf(column).Error(FormattableString.Invariant(
                $"{Spelling.Quote(cell.ToString())} in row {row.Line} may mean {value} or {withComma}. ")
                + "Save the column with no thousands separators, and with more or fewer than three decimals."),
        };
    }

    /// <summary>The marks of the cells that can be read in only one way.</summary>
    /// <param name="usual">Whether to take the doubtful cell for a plain decimal if nothing is against that.</param>
    private DecimalMarks FindMarks(int column, bool usual, int mostRows)
    {
        DecimalMarks sure = DecimalMarks.None;
        using var rows = Open();
        for (int row = 0; row < mostRows && rows.MoveNext(); row++)
        {
            var cell = rows[column];
            if (!Decimals.TryReadPlain(cell, out _, out bool hasPoint) || (hasPoint && !sure.HasFlag(DecimalMarks.Point)))
            {
                var marks = Numerals.MarksOfNumberOrTime(cell);
                sure |= marks == DecimalMarks.Either ? DecimalMarks.None : marks;
                usual &= marks != DecimalMarks.Either || !cell.Contains(',');
            }
        }

        return sure == DecimalMarks.None && usual ? DecimalMarks.Point : sure;
    }
}
