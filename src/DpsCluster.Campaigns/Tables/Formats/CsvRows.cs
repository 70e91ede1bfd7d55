using nietras.SeparatedValues;

namespace DpsCluster.Campaigns;

/// <summary>
/// One pass over the rows below a header. It skips empty rows, and refuses those that would be misread in silence.
/// </summary>
internal sealed class CsvRows : TableRows
{
    private readonly string _file;
    private readonly CsvLayout _layout;
    private readonly StreamReader _text;
    private SepReader? _reader;

    /// <summary>Counted here, since Sep's line numbers are wrong for the first row when it is told of no header.</summary>
    private int _linesRead;
    private int _cells, _cellsBefore, _commentedRows, _firstCommentedRow;

    public CsvRows(TableSource source, CsvLayout layout)
        : base(source.Name)
    {
        (_file, _layout, Line) = (source.Name, layout, layout.Line);
        _text = source.Open();
        for (; _linesRead < layout.Line; _linesRead++)
        {
            _text.ReadLine();
        }
    }

    public override ReadOnlySpan<char> this[int column] =>
        _reader!.Current is var row && column < row.ColCount ? row[column].Span.Trim() : [];

    public override bool MoveNext()
    {
        while (ReadRow())
        {
            var row = _reader!.Current;
            int line = ++_linesRead, width = row.ColCount;
            int breaks = row.Span.ContainsAny('\n', '\r') ? Math.Max(row.Span.Count('\n'), row.Span.Count('\r')) : 0;
            _linesRead += breaks;
            if (breaks > 0 && HasStrayQuote(row.Span))
            {
                throw new Place(_file, line, 1)
                    .Error($"row {line} has a quote that is not closed. Put its cell in quotes, and double it.");
            }

            if (LineReader.IsComment(row.Span, _layout.Separator))
            {
                bool isLikeRow = !_layout.HasComments || (width == _layout.Names.Length && row.Span is not ['-' or ' ', ..]
                    && (width > 1 || row.Span is [_, not ' ', ..]));
                _firstCommentedRow = isLikeRow && _commentedRows++ == 0 ? line : _firstCommentedRow;
                width = _layout.HasComments ? 0 : width;
            }

            while (width > 0 && this[width - 1].IsEmpty)
            {
                width--;
            }

            if (width > 0)
            {
                (Line, _cellsBefore, _cells) = (line, _cells, row.ColCount);
                return width <= _layout.Names.Length ? true : throw PlaceOf(width - 1).Error(
                    $"row {line} has {width} cells, but the "
                    + $"{(_layout.HasHeader ? "header" : "table")} has {_layout.Names.Length}. "
                    + "Put quotes round cells that hold a separator or a decimal comma, and name every column.");
            }
        }

        return false;
    }

    public override void Warn(Warnings warnings)
    {
        if (_commentedRows > 0)
        {
            warnings.Add(new Place(_file, _firstCommentedRow, 1), _layout.HasComments
                ? $"lines that start like this one are left out as comments, though {_commentedRows} look like rows. "
                    + "If they are, put quotes round their first cells."
                : $"lines that start like this comment are read as rows, {_commentedRows} in all, as release 1.0.0 read them. "
                    + "To leave them out, remove them or give the column by its number, as in $2.");
        }

        if (_cells < Math.Min(_cellsBefore, _layout.Names.Length))
        {
            warnings.Add(PlaceOf(_cells - 1), ShortLastRow);
        }
    }

    public override void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    private bool ReadRow()
    {
        try
        {
            return (_reader ??= CsvLayout.Options(_layout.Separator).From(_text)).MoveNext();
        }
        catch (NotSupportedException)
        {
            throw new Place(_file, Line + 1, 1)
                .Error("the row is longer than 16 million characters. Check for a quote that is not closed.");
        }
    }

    /// <summary>Whether a quote opens in the middle of a cell or never closes, and so has swallowed the rows after it.</summary>
    private bool HasStrayQuote(ReadOnlySpan<char> row)
    {
        bool isOpen = false;
        for (int i = 0; i < row.Length; i++)
        {
            if (row[i] == '"' && (isOpen = !isOpen) && row[..i].TrimEnd(' ') is [.., var before] && before != '"'
                && before != _layout.Separator)
            {
                return true;
            }
        }

        return isOpen;
    }
}
