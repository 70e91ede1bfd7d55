namespace DpsCluster.Campaigns;

/// <summary>A number that each row of a table gives.</summary>
/// <param name="Name">What a message calls it, such as "size".</param>
/// <param name="IsInstant">Whether it may be negative or a date, as an arrival may.</param>
/// <param name="MayBeInfinite">As the bound of a histogram's last bucket is.</param>
internal sealed record Quantity(string Name, Node Node, Expression Formula, bool IsInstant = false, bool MayBeInfinite = false)
{
    public ulong Axes { get; } = ColumnScope.AxesOf(Formula);

    public bool Allows(double value) => (double.IsFinite(value) || MayBeInfinite) && (IsInstant || value >= 0);

    /// <summary>Refuses the present row if its value is bad whatever the axes are.</summary>
    public void Check(TableScan scan, List<Cell> cells)
    {
        if (scan.Kept == 1)
        {
            CheckKinds(scan, cells.Count);
        }

        if (Axes == 0 && scan.Cells.Evaluate(Formula) is var value && !Allows(value))
        {
            throw Refusal(scan, cells, value);
        }
    }

    /// <summary>The first row shows which columns have dates or units.</summary>
    private void CheckKinds(TableScan scan, int cells)
    {
        if (!IsInstant)
        {
            RefuseDates(scan.Cells, cells);
        }

        if (Formula is Operation { Kind: Operator.Divide, Left: Coordinate cell, Right.IsConstant: true } ratio
            && cell.Axis >= ColumnScope.FirstCell && scan.Cells.HasUnits(cell.Axis - ColumnScope.FirstCell)
            && ratio.Right.Evaluate([]) is 1e3 or 1e6 or 1e9)
        {
            scan.Warnings.Add(Node.Place, $"the cells have units, so they are seconds before {Node.Description} divides them. "
                + "If that was to make seconds, remove it.");
        }
    }

    private InputException Refusal(TableScan scan, List<Cell> cells, double value)
    {
        var row = scan.Row;
        int column = Formula is Coordinate { Axis: var axis } ? cells[axis - ColumnScope.FirstCell].Column : -1;
        string found = column >= 0
            ? $"{Spelling.Quote(row[column].ToString())} in {scan.Table.Describe(column)}"
            : FormattableString.Invariant($"{value} by {Node.Description}");
        return row.PlaceOf(Math.Max(column, 0)).Error(
            $"row {row.Line} has the {(value < 0 && !IsInstant ? "negative " : "")}{Name} {found}. "
            + $"Give it a finite {Name}{(IsInstant ? "" : " of 0 or more")}, or leave the row out with 'where'.");
    }

    /// <summary>A date moves with the dates, and is as large. Its difference from another, or from a timestamp, is not.</summary>
    private void RefuseDates(CellReading reading, int cells)
    {
        double value = Math.Abs(reading.Evaluate(Formula)), slope = Math.Abs(reading.SlopeByDates(Formula));
        if (slope > 1e-12 * value && Enumerable.Range(0, cells).Where(reading.IsDate)
            .Any(cell => 2 * value >= slope * Math.Abs(reading.Coordinates[ColumnScope.FirstCell + cell])))
        {
            throw Node.Error(
                $"{Node.Description} is a date, which cannot be a {Name}. Name a column of numbers, or write end - start.");
        }
    }
}
