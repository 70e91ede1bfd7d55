namespace DpsCluster.Campaigns;

/// <summary>One column of a point file.</summary>
/// <param name="Labels">Its distinct cells where they first stand; empty for a column of numbers.</param>
/// <param name="Values">Each row's number, or the index of its label.</param>
internal sealed record PointColumn(ScalarNode Name, List<ScalarNode> Labels, double[] Values);

/// <summary>Reads <c>points: FILE.csv</c>, whose columns are axes and whose rows are points.</summary>
internal static class PointFile
{
    /// <param name="words">The words that the campaign uses. They mark the header, and a column takes their spelling.</param>
    /// <param name="labelled">The labelled axes of the sweep, whose columns hold labels even if those look like numbers.</param>
    public static List<PointColumn> Read(
        byte[] bytes, string fileName, IReadOnlyList<string> words, IReadOnlyList<string> labelled)
    {
        TextDecoder.RequireKnownEncoding(bytes, fileName);
        HashSet<string> normal = [.. words.Select(Spelling.Normalise)];
        using var text = TextDecoder.Open(bytes, fileName);
        var layout = CsvLayout.Find(text, cell => normal.Contains(Spelling.Normalise(cell)));
        var file = new TableFile(new TableSource(fileName, bytes), layout);
        if (file.Names.Length > InputLimits.Axes)
        {
            throw file.HeaderPlace(InputLimits.Axes)
                .Error($"there are more than {InputLimits.Axes} columns. Keep those that the campaign uses.");
        }

        var (count, isText) = Survey(file, Array.ConvertAll(file.Names, name => Spelling.IndexOf(name, labelled) >= 0));
        List<PointColumn> columns = [.. file.Names.Select((name, i) => new PointColumn(
            name.Length > 0
                ? new ScalarNode(file.HeaderPlace(i), Spelling.IndexOf(name, words) is >= 0 and var word ? words[word] : name)
                : throw file.HeaderPlace(i).Error($"column {i + 1} has no name. Name it, or remove it."),
            [],
            new double[count]))];
        Fill(file, columns, isText);
        return columns;
    }

    private static (int Rows, bool[] IsText) Survey(TableFile file, bool[] isText)
    {
        int count = 0;
        var totals = new TotalRows(file.Name);
        using var rows = file.Open();
        while (rows.MoveNext())
        {
            totals.Add(rows);
            if (++count * isText.Length > InputLimits.PointCells)
            {
                throw rows.PlaceOf(0)
                    .Error($"the point file has more than {InputLimits.PointCells} cells. Split it, or use 'sample'.");
            }

            for (int i = 0; i < isText.Length; i++)
            {
                isText[i] = isText[i] || Numerals.Marks(rows[i]) == DecimalMarks.None;
            }
        }

        totals.RefuseLast();
        return count > 0 ? (count, isText) : throw file.NoRows();
    }

    private static void Fill(TableFile file, List<PointColumn> columns, bool[] isText)
    {
        var indexes = columns.ConvertAll(_ => new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>());
        int labels = 0;
        using var rows = file.Open();
        for (int row = 0; rows.MoveNext(); row++)
        {
            for (int i = 0; i < columns.Count; i++)
            {
                int index = 0;
                if (isText[i] && !indexes[i].TryGetValue(rows[i], out index))
                {
                    var label = new ScalarNode(rows.PlaceOf(i), rows[i].ToString());
                    indexes[i].Dictionary[label.Text] = index = columns[i].Labels.Count;
                    columns[i].Labels.Add(++labels <= InputLimits.PointLabels
                        ? label
                        : throw label.Error(
                            $"the point file has more than {InputLimits.PointLabels} labels. Remove its columns of text."));
                }

                columns[i].Values[row] = isText[i] ? index : file.Number(rows, i)!.Value;
            }
        }
    }
}
