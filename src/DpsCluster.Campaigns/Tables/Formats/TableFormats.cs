namespace DpsCluster.Campaigns;

internal enum TableFormat
{
    Delimited,
    JsonLines,
    AccessLog,
    Prometheus,
    Pattern,
}

/// <summary>Recognises a table's format by its content.</summary>
internal static class TableFormats
{
    private const int SampleLines = 150, SampleCharacters = 1 << 18, CommentsKept = 3;

    /// <param name="isWanted">Knows the names that a header should have.</param>
    public static TableFile Recognise(TableSource source, Func<string, bool> isWanted, Node? pattern = null)
    {
        if (pattern is not null)
        {
            var regex = new LinePattern(pattern);
            return new TableFile(source, TableFormat.Pattern, regex.Names, () => new PatternRows(source, regex));
        }

        var lines = Sample(source);
        string[] opening = [.. lines.Select(line => line.Text).Where(text => !LineReader.IsComment(text))];
        if (opening.Take(2).Any(line => JsonRows.IsRow(line)) && opening[0].TrimStart() is not ['[', ..])
        {
            return Learn(TableFormat.JsonLines, [], names => new JsonRows(source, names));
        }

        if (opening is [var first, ..] && first.Trim() is "{" or "[" or ['[', '{', ..])
        {
            throw new Place(source.Name, 1, 1)
                .Error("this is one JSON document. Write one object to a line, as jq -c '.[]' does.");
        }

        if (opening.Take(2).Any(line => AccessLogRows.IsRow(line)))
        {
            return Learn(TableFormat.AccessLog, AccessLogRows.Names, names => new AccessLogRows(source, names));
        }

        if (lines.Exists(line => PrometheusRows.IsRow(line.Text) || line.Text.StartsWith("# TYPE ", StringComparison.Ordinal)))
        {
            return Learn(TableFormat.Prometheus, PrometheusRows.Names, names => new PrometheusRows(source, names));
        }

        return new TableFile(source, new LayoutFinder(lines, isWanted).Find());

        TableFile Learn(TableFormat format, string[] known, Func<string[], LineRows> open)
        {
            string[] names = open(known).LearnNames();
            return new TableFile(source, format, names, () => open(names));
        }
    }

    /// <summary>The opening lines, with only the last few of each run of comments.</summary>
    private static List<(int Number, string Text)> Sample(TableSource source)
    {
        List<(int Number, string Text)> lines = [];
        using var reader = new LineReader(source);
        for (int comments = 0, length = 0; lines.Count < SampleLines && length < SampleCharacters && reader.MoveNext();)
        {
            comments = LineReader.IsComment(reader.Current) && reader.Current.Count(';') < 2 ? comments + 1 : 0;
            if (comments > CommentsKept)
            {
                lines.RemoveAt(lines.Count - CommentsKept);
            }

            lines.Add((reader.Number, reader.Current[..Math.Min(reader.Current.Length, SampleCharacters)].ToString()));
            length += comments == 0 ? lines[^1].Text.Length : 0;
        }

        return lines;
    }
}
