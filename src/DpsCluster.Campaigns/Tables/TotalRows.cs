namespace DpsCluster.Campaigns;

/// <summary>Watches for the rows of totals that a spreadsheet puts among or below its data.</summary>
internal sealed class TotalRows(string file)
{
    private static readonly string[] Words = ["sum", "total", "totals", "grand total", "summe", "gesamt"];

    private int _firstLine, _totals, _others;
    private double _sinceLast, _sinceStart;
    private bool _isLast, _couldBeData = true, _addsUp = true;

    /// <param name="value">One of the row's numbers, always from the same column.</param>
    public void Add(TableRows row, double value = double.NaN)
    {
        int word = WordOf(row[0]);
        _isLast = word >= 0;
        if (word < 0 && !IsSubtotal(row[0]))
        {
            (_sinceLast, _sinceStart, _others) = (_sinceLast + value, _sinceStart + value, _others + 1);
            return;
        }

        // 'sum' or 'order total' may name an operation, so such rows are totals only if they add up.
        _couldBeData &= word <= 0;
        _addsUp &= Math.Min(Math.Abs(value - _sinceLast), Math.Abs(value - _sinceStart)) <= 1e-3 * Math.Abs(value);
        (_firstLine, _sinceLast) = (_totals++ == 0 ? row.Line : _firstLine, 0);
    }

    /// <summary>Refuses a table whose one total is its last row.</summary>
    public void RefuseLast()
    {
        if (_totals == 1 && _isLast)
        {
            throw Refusal("");
        }
    }

    /// <summary>Also refuses repeated totals, and warns of rows that may be totals.</summary>
    public void Check(Warnings warnings)
    {
        RefuseLast();
        if (_totals > 1 && _others > 0 && (!_couldBeData || _addsUp))
        {
            throw Refusal($", as do {_totals - 1} more");
        }

        if (_totals > 0 && _others > 0 && (!_couldBeData || _addsUp))
        {
            warnings.Add(
                new Place(file, _firstLine, 1), $"row {_firstLine} is read as data, but looks like a total. If so, remove it.");
        }
    }

    /// <summary>As 'Subtotal' is, or the 'Monday Total' that a spreadsheet writes below a group.</summary>
    private static bool IsSubtotal(ReadOnlySpan<char> cell) =>
        cell is [.., 'l' or 'L'] && cell.EndsWith("total", StringComparison.OrdinalIgnoreCase);

    private static int WordOf(ReadOnlySpan<char> cell)
    {
        for (int i = 0; cell is [> '9', _, _, ..] && cell.Length < 16 && i < Words.Length; i++)
        {
            if (cell.TrimEnd(':').Equals(Words[i], StringComparison.OrdinalIgnoreCase))
            {
                return i;
            }
        }

        return -1;
    }

    private InputException Refusal(string more) => new Place(file, _firstLine, 1).Error(
        $"row {_firstLine} looks like a total of the rows above it{more}. "
        + $"Remove {(more == "" ? "it" : "them, or use 'where'")}.");
}
