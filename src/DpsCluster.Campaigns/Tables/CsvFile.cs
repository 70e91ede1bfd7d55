namespace DpsCluster.Campaigns;

/// <summary>A table as a person or a spreadsheet saved it.</summary>
internal sealed class CsvFile
{
    private readonly byte[] _bytes;
    private readonly string _name;
    private readonly CsvLayout _layout;
    private readonly Dictionary<int, DecimalMarks> _marks = [];

    /// <param name="isWanted">Knows the names that the header should have.</param>
    public CsvFile(byte[] bytes, string name, Func<string, bool> isWanted)
    {
        (_bytes, _name) = (bytes, name);
        using var text = TextDecoder.Open(bytes, name);
        _layout = CsvLayout.Find(text, isWanted)
            ?? throw new Place(name, 1, 1).Error("the file is empty. Give it a header row and rows of values.");
    }

    public string[] Names => _layout.Names;

    public Place HeaderPlace(int column) => new(_name, _layout.Line, column + 1);

    public CsvRows Open() => new(_bytes, _name, _layout);

    public InputException NoRows() => HeaderPlace(0).Error("there are no rows below the header. Add some.");

    /// <summary>The number in a cell, if it holds one. The rest of its column settles what 1,234 or 1.234 means.</summary>
    public double? Number(CsvRows row, int column)
    {
        var cell = row[column];
        bool withPoint = Numerals.TryRead(cell, DecimalMarks.Point, out double value);
        if (!cell.ContainsAny('.', ',') || (withPoint && _marks.GetValueOrDefault(column) == DecimalMarks.Point)
            || !Numerals.TryRead(cell, DecimalMarks.Comma, out double withComma))
        {
            return withPoint ? value : null;
        }

        if (withPoint && !_marks.ContainsKey(column))
        {
            _marks[column] = FindMarks(column, usual: cell.Contains('.') && _layout.Separator != ';');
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
    private DecimalMarks FindMarks(int column, bool usual)
    {
        DecimalMarks sure = DecimalMarks.None;
        using var rows = Open();
        while (rows.MoveNext())
        {
            var marks = Numerals.Marks(rows[column]);
            sure |= marks == DecimalMarks.Either ? DecimalMarks.None : marks;
            usual &= marks != DecimalMarks.Either || !rows[column].Contains(',');
        }

        return sure == DecimalMarks.None && usual ? DecimalMarks.Point : sure;
    }
}
