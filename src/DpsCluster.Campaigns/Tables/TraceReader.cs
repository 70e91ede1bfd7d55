namespace DpsCluster.Campaigns;

/// <summary>Reads measured job sizes from one column of a table.</summary>
internal static class TraceReader
{
    public static List<double> Read(byte[] bytes, string fileName, Node column)
    {
        string name = column.AsName(), normal = Spelling.Normalise(name);
        var file = new Table(new TableSource(fileName, bytes), CsvLayout.Find(TextDecoder.Open(bytes, fileName), cell => Spelling.Normalise(cell) == normal));
        int index = Spelling.IndexOf(name, file.Names);
        if (file.Names.Count(other => index < 0 ? Spelling.Normalise(other) == normal : other == file.Names[index]) > 1)
        {
            throw file.HeaderPlace(0).Error($"two columns are named {Spelling.Quote(name)}. Rename one of them.");
        }

        if (index < 0)
        {
            string remedy = file.Names.All(cell => Numerals.Marks(cell) != DecimalMarks.None)
                ? "Give the file a header row that names its columns."
                : Spelling.Suggest(name, file.Names);
            throw column.Error($"{fileName} has no column {Spelling.Quote(name)}. {remedy}");
        }

        List<double> sizes = [];
        using var rows = file.Open();
        while (rows.MoveNext())
        {
            sizes.Add(file.Number(rows, index) is >= 0 and var size ? size : throw Unreadable(file, rows, index));
            if (sizes.Count > InputLimits.TraceRows)
            {
                throw rows.PlaceOf(index)
                    .Error($"the trace has more than {InputLimits.TraceRows} rows. Use a random sample of it.");
            }
        }

        return sizes.Count > 0 ? sizes : throw file.NoRows();
    }

    private static InputException Unreadable(Table file, TableRows row, int column)
    {
        string cell = Spelling.Quote(row[column].ToString());
        string found = row[column].IsEmpty
            ? "nothing"
            : file.Number(row, column) is null ? $"{cell}, not a number," : $"the negative size {cell}";
        return row.PlaceOf(column).Error(
            $"row {row.Line} has {found} in column {Spelling.Quote(file.Names[column])}. "
            + "Give it a size of 0 or more, or remove the row.");
    }
}
