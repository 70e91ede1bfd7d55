namespace DpsCluster.Campaigns;

/// <summary>The rows of a format that has one to a line.</summary>
/// <param name="names">The columns. A format whose lines name their own cells adds to them in <see cref="LearnNames"/>.</param>
/// <param name="linesAbove">The lines before the first row.</param>
internal abstract class LineRows(TableSource source, string[] names, int linesAbove = 0) : TableRows(source.Name)
{
    private const int MostNames = 1_000, RowsToLearnFrom = 10_000;

    private readonly LineReader _lines = new(source);
    private readonly List<string> _names = [.. names];
    private readonly (int Start, int Length)[] _cells = new (int, int)[names.Length + MostNames];
    private Dictionary<string, int>? _columns;
    private char[] _text = new char[1 << 10];
    private int _used;
    private bool _isLearning;

    public override ReadOnlySpan<char> this[int column] => _text.AsSpan(_cells[column].Start, _cells[column].Length);

    protected int Width => _names.Count;

    public override bool MoveNext()
    {
        while (_lines.MoveNext())
        {
            (Line, Fault, _used) = (_lines.Number, null, 0);
            Array.Clear(_cells, 0, Width);
            if (Line > linesAbove && !IsComment(_lines.Current) && Split(_lines.Current))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The names that the opening rows use, in order of appearance. It ends this pass.</summary>
    public string[] LearnNames()
    {
        using (this)
        {
            _isLearning = true;
            for (int row = 0; row < RowsToLearnFrom && MoveNext();)
            {
                row++;
            }

            return [.. _names];
        }
    }

    public override void Dispose() => _lines.Dispose();

    protected virtual bool IsComment(ReadOnlySpan<char> line) => LineReader.IsComment(line);

    /// <summary>Sets the cells of a line, and says whether it is a row.</summary>
    protected abstract bool Split(ReadOnlySpan<char> line);

    protected void Set(int column, ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (_used + cell.Length > _text.Length)
        {
            Array.Resize(ref _text, 2 * (_used + cell.Length));
        }

        cell.CopyTo(_text.AsSpan(_used));
        _cells[column] = (_used, cell.Length);
        _used += cell.Length;
    }

    /// <summary>The column of a name, or -1.</summary>
    protected int ColumnOf(ReadOnlySpan<char> name)
    {
        _columns ??= _names.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        if (_columns.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int column))
        {
            return column;
        }

        if (!_isLearning || Width == MostNames || name.Length > InputLimits.NameLength)
        {
            return -1;
        }

        _names.Add(name.ToString());
        return _columns[_names[^1]] = Width - 1;
    }

    /// <summary>Takes the next word, or the next text in double quotes, in which a backslash escapes.</summary>
    protected static ReadOnlySpan<char> TakeField(ref ReadOnlySpan<char> rest)
    {
        ReadOnlySpan<char> field;
        int end = 1;
        while (rest is ['"', ..] && end < rest.Length && rest[end..].IndexOfAny('"', '\\') is >= 0 and var next)
        {
            if (rest[end += next] == '"')
            {
                field = rest[1..end];
                rest = rest[(end + 1)..].TrimStart(" \t");
                return field;
            }

            end += 2;
        }

        end = rest.IndexOfAny(' ', '\t');
        field = end < 0 ? rest : rest[..end];
        rest = rest[field.Length..].TrimStart(" \t");
        return field;
    }
}
