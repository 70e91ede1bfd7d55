namespace DpsCluster.Campaigns;

/// <summary>The numbers of some cells in the present row, as coordinates for a <see cref="ColumnScope"/>'s expressions.</summary>
internal sealed class CellReading(TableFile table, List<Cell> cells)
{
    private readonly Cell[] _cells = [.. cells];
    private readonly bool?[] _isDate = new bool?[cells.Count];

    /// <summary>For each cell, the first line where it is a number other than 0 with a unit, and the first with none.</summary>
    private readonly (int With, int Without)[] _units = new (int, int)[cells.Count];
    private readonly (long Digits, int Places)?[] _exact = new (long, int)?[cells.Count];
    private readonly double[] _lows = new double[ColumnScope.FirstCell + cells.Count];

    /// <summary>A cell that cannot be read is NaN. A date is seconds since 1970.</summary>
    public double[] Coordinates { get; } = new double[ColumnScope.FirstCell + cells.Count];

    public static bool IsMissing(ReadOnlySpan<char> cell) => cell is "" or "-" or "NaN" or "nan" or "NAN";

    public bool IsDate(int cell) => _isDate[cell] == true;

    public bool HasUnits(int cell) => _units[cell].With > 0;

    public double Evaluate(Expression formula) => formula.EvaluateRow(Coordinates, _lows).High;

    /// <summary>The change in a formula when all dates are a second later.</summary>
    public double SlopeByDates(Expression formula)
    {
        double[] later = [.. Coordinates];
        for (int i = 0; i < _cells.Length; i++)
        {
            later[ColumnScope.FirstCell + i] += IsDate(i) ? 1 : 0;
        }

        return (formula.EvaluateRow(later, _lows) - formula.EvaluateRow(Coordinates, _lows)).High;
    }

    public void Write(int cell, PackedNumbers.Writer column)
    {
        if (_exact[cell] is var (digits, places))
        {
            column.AddDecimal(digits, places);
        }
        else
        {
            column.Add(Coordinates[ColumnScope.FirstCell + cell]);
        }
    }

    /// <summary>Says whether every cell could be read.</summary>
    public bool Read(TableRows row)
    {
        bool isWhole = true;
        for (int i = 0; i < _cells.Length; i++)
        {
            var (column, use, text) = _cells[i];
            _exact[i] = null;
            double value = use switch
            {
                CellUse.Value => Value(row, i, column),
                CellUse.Is => row[column].Equals(
                    text, text is "true" or "false" ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal) ? 1 : 0,
                CellUse.Contains => row[column].Contains(text, StringComparison.Ordinal) ? 1 : 0,
                CellUse.StartsWith => row[column].StartsWith(text, StringComparison.Ordinal) ? 1 : 0,
                _ => Date(text, i),
            };
            (Coordinates[ColumnScope.FirstCell + i], _lows[ColumnScope.FirstCell + i]) =
                _exact[i] is var (digits, places) ? Decimals.ToWide(digits, places) : new(value);
            isWhole &= !double.IsNaN(value);
        }

        return isWhole;
    }

    /// <summary>The column of a cell that could not be read, a missing one before any other; or -1.</summary>
    public int Unread(TableRows row)
    {
        int found = -1;
        for (int i = _cells.Length - 1; i >= 0; i--)
        {
            bool isUnread = double.IsNaN(Coordinates[ColumnScope.FirstCell + i]);
            found = isUnread && (found < 0 || !IsMissing(row[found])) ? _cells[i].Column : found;
        }

        return found;
    }

    /// <summary>Whether earlier rows had a date in a column.</summary>
    public bool HasDates(int column) => Array.IndexOf(_cells, new Cell(column)) is >= 0 and var cell && IsDate(cell);

    public void Warn(Warnings warnings)
    {
        foreach (var (cell, (with, without)) in _cells.Zip(_units).Where(pair => pair.Second is ( > 0, > 0)))
        {
            warnings.Add(
                new Place(table.Name, without, cell.Column + 1),
                $"row {with} has a unit in {table.Describe(cell.Column)}, but row {without} has none and is read as seconds. "
                + "Give every cell its unit.");
        }
    }

    private double Value(TableRows row, int index, int column)
    {
        var cell = row[column];
        if (_isDate[index] != false && Date(cell, index) is var seconds && (!double.IsNaN(seconds) || IsDate(index)))
        {
            return seconds;
        }

        if (table.Number(row, column) is not { } number)
        {
            return cell is "+Inf" && table.Names[column] == "le" ? double.PositiveInfinity : double.NaN;
        }

        (_isDate[index], _exact[index]) = (false, Decimals.ReadWide(cell, number));
        ref int first = ref char.IsLetter(cell[^1]) ? ref _units[index].With : ref _units[index].Without;
        first = first == 0 && number != 0 ? row.Line : first;
        return number;
    }

    private double Date(ReadOnlySpan<char> text, int index)
    {
        if (!Dates.TryRead(text, out long ticks))
        {
            return double.NaN;
        }

        (_isDate[index], _exact[index]) = (true, (ticks, Dates.Places));
        return (double)ticks / TimeSpan.TicksPerSecond;
    }
}
