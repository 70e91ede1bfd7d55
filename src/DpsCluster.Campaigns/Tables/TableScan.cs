namespace DpsCluster.Campaigns;

/// <summary>One pass over the rows that <c>where</c> and <c>missing</c> keep. It refuses those that cannot be read.</summary>
internal sealed class TableScan : IDisposable
{
    private readonly TableOptions _options;
    private readonly Expression? _where;
    private readonly CellReading _whereCells;
    private readonly TotalRows? _totals;
    private readonly ClassColumn? _classes;
    private long _seen;

    public TableScan(TableFile table, TableOptions options, List<Cell> cells, Warnings warnings, ClassColumn? classes = null)
    {
        (Table, _options, Warnings, _classes) = (table, options, warnings, classes);
        var scope = new ColumnScope(table.Name, table.Names, new ValueReader([]));
        _where = options.Where is { } where ? scope.Condition(where) : null;
        (_whereCells, Cells) = (new CellReading(table, scope.Cells), new CellReading(table, cells));
        _totals = table.Format == TableFormat.Delimited ? new TotalRows(table.Name) : null;
        Row = table.Open();
    }

    public TableFile Table { get; }

    public Warnings Warnings { get; }

    public TableRows Row { get; }

    public CellReading Cells { get; }

    public int Kept { get; private set; }

    /// <summary>The rows that <c>missing: skip</c> has dropped.</summary>
    public long Skipped { get; private set; }

    public int FirstSkipped { get; private set; }

    public static void WarnOfSkipped(Warnings warnings, Place first, long skipped, int kept)
    {
        if (skipped > 0)
        {
            warnings.Add(first, $"'missing: skip' dropped {skipped} of {skipped + kept} rows, of which this is the first.");
        }
    }

    /// <param name="dropped">Called at each row that <c>where</c> or <c>missing</c> drops, if it has cells.</param>
    public bool MoveNext(Action? dropped = null)
    {
        while (Row.MoveNext())
        {
            _seen++;
            if (Row.Fault is { } fault ? Skip(0, fault) : IsWanted() && IsWhole())
            {
                _totals?.Add(Row, Cells.Coordinates[^1]);
                return ++Kept <= InputLimits.TraceRows ? true : throw Row.PlaceOf(0).Error(
                    $"the table has more than {InputLimits.TraceRows} rows. Keep fewer with 'where', or use a part of it.");
            }

            if (Row.Fault is null)
            {
                dropped?.Invoke();
            }
        }

        Finish();
        return false;
    }

    public void Dispose() => Row.Dispose();

    private void Finish()
    {
        if (Kept == 0)
        {
            throw _seen == 0 ? Table.NoRows()
                : Skipped > 0 ? new Place(Table.Name, FirstSkipped, 1).Error("every row lacks a needed cell. Check the columns.")
                : _options.Where!.Error(
                    $"'where' keeps none of the {_seen} rows of {Table.Name}. Check its values and their case.");
        }

        _totals?.Check(Warnings);
        Row.Warn(Warnings);
        Cells.Warn(Warnings);
        WarnOfSkipped(Warnings, new Place(Table.Name, FirstSkipped, 1), Skipped, Kept);
        if (Table.Layout is { DoubtfulTitle: > 0 and var line } layout && !(layout.HasLoneNumber && _options.SkipsLoneNumber))
        {
            Warnings.Add(
                new Place(Table.Name, line, 1),
                "this line is taken for a title and left out. If it is a row, give it all its cells.");
        }
    }

    private bool IsWanted()
    {
        if (_where is null)
        {
            return true;
        }

        // A cell that cannot be read matters only if the condition turns on it.
        _whereCells.Read(Row);
        double holds = _whereCells.Evaluate(_where);
        return double.IsNaN(holds) ? Unreadable(_whereCells) : holds != 0;
    }

    private bool IsWhole() => Cells.Read(Row)
        ? _classes is null || _classes.Read(Row) || (_classes.Column >= 0 ? Missing(_classes.Column) : Unreadable(_classes.Cells))
        : Unreadable(Cells);

    private bool Unreadable(CellReading cells)
    {
        int column = cells.Unread(Row);
        if (column < 0)
        {
            throw Row.PlaceOf(0).Error($"in row {Row.Line}, an expression gives no number, as 0/0 does. Correct it, or the row.");
        }

        string cell = Row[column].ToString();
        bool isLikeDate = cell.Count(c => c is '/' or ':' or '-' or '.') >= 2 && char.IsAsciiDigit(cell[0]);
        return CellReading.IsMissing(cell) ? Missing(column) : throw Row.PlaceOf(column).Error(
            $"row {Row.Line} has {Spelling.Quote(cell)}, not a {(cells.HasDates(column) ? "date" : "number")}, in "
            + $"{Table.Describe(column)}. "
            + (isLikeDate || cells.HasDates(column)
                ? "Write dates as 2024-05-31 14:30:00.25, in every row of their column."
                : "Correct it, or leave the row out with 'where'."));
    }

    private bool Missing(int column) => Skip(column, _options.SkipsMissing
        ? ""
        : $"has {(Row[column].IsEmpty ? "nothing" : Spelling.Quote(Row[column].ToString()))} in {Table.Describe(column)}");

    private bool Skip(int column, string cause)
    {
        if (_options.SkipsMissing)
        {
            FirstSkipped = Skipped++ == 0 ? Row.Line : FirstSkipped;
            return false;
        }

        var place = Row.PlaceOf(column);
        string last = IsLastRow() ? " It is the last row, so the file may have been cut short." : "";
        throw place.Error($"row {place.Line} {cause}.{last} Correct it, or add 'missing: skip' to drop such rows.");
    }

    private bool IsLastRow()
    {
        try
        {
            return !Row.MoveNext();
        }
        catch (InputException)
        {
            return false;
        }
    }
}
