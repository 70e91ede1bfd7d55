namespace DpsCluster.Cli;

/// <summary>A heading and its cells, as literal text. Numbers align right and are never shortened.</summary>
internal sealed class Column(string heading, IEnumerable<string> cells, bool isNumeric = false)
{
    public string Heading { get; } = Terminal.Printable(heading);

    public string[] Cells { get; } = [.. cells.Select(Terminal.Printable)];

    public bool IsNumeric => isNumeric;

    public int Width => Cells.Append(Heading).Max(Line.WidthOf);

    /// <summary>Values whose ± signs stand one above another.</summary>
    public static Column Of(string heading, IEnumerable<Figure> figures)
    {
        Figure[] all = [.. figures];
        int spread = all.Max(figure => figure.Spread.Length);
        var cells = all.Select(figure => figure.IsWord ? figure.Value : figure.Value + figure.Spread.PadRight(spread));
        return new Column(heading, cells, isNumeric: true);
    }

    public Column Clip(int width) =>
        new(Line.Clip(Heading, width), isNumeric ? Cells : Cells.Select(cell => Line.Clip(cell, width)), isNumeric);

    public string Pad(string text, int width)
    {
        string space = new(' ', width - Line.WidthOf(text));
        return isNumeric ? space + text : text + space;
    }
}

/// <summary>A borderless table. One that is too wide goes on below, with its keys again.</summary>
/// <param name="keys">The columns that say what a line is about.</param>
/// <param name="groups">The other columns. Those of a group stay together if they can.</param>
internal sealed class AlignedTable(Column[] keys, Column[][] groups)
{
    private const string Gap = "  ";
    private const int LongestName = 40, ShortestName = 10;

    public int Length => groups[0][0].Cells.Length;

    public bool Fits(int width) => WidthOf([.. keys, .. groups.SelectMany(group => group)]) <= width;

    /// <summary>To save width, it first moves keys that never change to a caption, and then shortens long names.</summary>
    public IEnumerable<Line> Lines(int width)
    {
        Column[] constant = Fits(width) ? [] : [.. keys.Where(key => key.Cells.Distinct().Count() == 1)];
        List<Line> lines = constant.Length == 0
            ? []
            : [.. Line.Wrap(string.Join(", ", constant.Select(key => $"{key.Heading} = {key.Cells[0]}")), width)];
        var table = new AlignedTable([.. keys.Except(constant)], groups);
        var clipped = table.Fits(width) ? table : table.Clip(LongestName);
        for (int most = LongestName - 1; most >= ShortestName && !clipped.FitsInParts(width); most--)
        {
            clipped = table.Clip(most);
        }

        return [.. lines, .. clipped.Parts(width).SelectMany(part => Render(part).Prepend(Line.Blank)).Skip(1)];
    }

    private static int WidthOf(IEnumerable<Column> columns) => columns.Sum(column => column.Width + Gap.Length) - Gap.Length;

    private static IEnumerable<Line> Render(List<Column> columns)
    {
        int[] widths = [.. columns.Select(column => column.Width)];
        string Join(Func<Column, string> text) =>
            string.Join(Gap, columns.Select((column, i) => column.Pad(text(column), widths[i]))).TrimEnd();

        return columns[0].Cells.Select((_, row) => new Line(Join(column => column.Cells[row])))
            .Prepend(new Line(Join(column => column.Heading), IsHeading: true));
    }

    private AlignedTable Clip(int width) => new(
        Array.ConvertAll(keys, key => key.Clip(width)),
        Array.ConvertAll(groups, group => Array.ConvertAll(group, column => column.Clip(width))));

    private bool FitsInParts(int width) => WidthOf(keys) + Gap.Length + groups.Max(group => group.Max(one => one.Width)) <= width;

    private IEnumerable<List<Column>> Parts(int width)
    {
        // Parts are of no use if the keys alone fill the line.
        int room = FitsInParts(width) ? width : int.MaxValue;
        List<Column> part = [.. keys];
        foreach (var group in groups.SelectMany(whole => WidthOf([.. keys, .. whole]) <= room ? [whole] : whole.Chunk(1)))
        {
            if (WidthOf([.. part, .. group]) > room)
            {
                yield return part;
                part = [.. keys];
            }

            part.AddRange(group);
        }

        yield return part;
    }
}
