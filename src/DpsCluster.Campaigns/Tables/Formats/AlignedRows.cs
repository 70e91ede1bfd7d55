namespace DpsCluster.Campaigns;

/// <summary>Cells set apart by runs of spaces or tabs. Every row must have them all, since a gap would shift the rest.</summary>
internal sealed class AlignedRows(TableSource source, CsvLayout layout) : LineRows(source, layout.Names, layout.Line)
{
    public static string[] Cells(ReadOnlySpan<char> line, bool joinsDates, int most)
    {
        List<string> cells = [];
        for (line = line.Trim(); HasMore(line) && cells.Count < most;)
        {
            cells.Add(TakeCell(ref line, joinsDates).ToString());
        }

        return [.. cells];
    }

    protected override bool Split(ReadOnlySpan<char> line)
    {
        int count = 0;
        for (line = line.Trim(); HasMore(line); count++)
        {
            Set(count, count < Width ? TakeCell(ref line, layout.JoinsDates) : throw PlaceOf(count).Error(
                $"row {Line} has more than the table's {Width} cells. "
                + "Put quotes round cells that hold a space, or use 'pattern'."));
        }

        Fault = count < Width ? $"has only {count} of the table's {Width} cells" : null;
        return count > 0;
    }

    private static bool HasMore(ReadOnlySpan<char> rest) => rest is not ([] or ['#', ' ', ..]);

    private static ReadOnlySpan<char> TakeCell(ref ReadOnlySpan<char> rest, bool joinsDates)
    {
        var start = rest;
        var cell = TakeField(ref rest);
        if (joinsDates && start is [not '"', _, _, _, '-' or '/', _, _, '-' or '/', _, _, ' ', _, _, ':', ..])
        {
            TakeField(ref rest);
            if (rest is ['+' or '-', _, _, ':', _, _, ..] or ['+', _, _, _, _, ..] or ['-', '0', _, _, _, ..]
                or ['U', 'T', 'C', ..])
            {
                TakeField(ref rest);
            }

            return start[..^rest.Length].TrimEnd();
        }

        return cell;
    }
}
