using nietras.SeparatedValues;

namespace DpsCluster.Campaigns;

/// <summary>
/// One pass over the rows below a header. It skips empty rows, and refuses those that would be misread in silence.
/// </summary>
internal sealed class CsvRows : IDisposable
{
    private static readonly string[] Totals = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

    private readonly string _file;
    private readonly CsvLayout _layout;
    private readonly StreamReader _text;
    private SepReader? _reader;

    /// <summary>Counted here, since Sep's line numbers are wrong for the first row when it is told of no header.</summary>
    private int _linesRead;
    private int _firstTotal;

    public CsvRows(byte[] bytes, string file, CsvLayout layout)
    {
        (_file, _layout, Line) = (file, layout, layout.Line);
        _text = TextDecoder.Open(bytes, file);
        for (; _linesRead < layout.Line; _linesRead++)
        {
            _text.ReadLine();
        }
    }

    /// <summary>The row's line in the file, which is its number in a spreadsheet.</summary>
    public int Line { get; private set; }

    public ReadOnlySpan<char> this[int column] => column < _reader!.Current.ColCount ? _reader.Current[column].Span.Trim() : [];

    /// <summary>Where a cell is, with its number in the row for a column.</summary>
    public Place PlaceOf(int column) => new(_file, Line, column + 1);

    public bool MoveNext()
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

            while (width > 0 && this[width - 1].IsEmpty)
            {
                width--;
            }

            if (width > 0)
            {
                Line = line;
                _firstTotal = _firstTotal == 0 && IsTotal(this[0]) ? line : _firstTotal;
                return width <= _layout.Names.Length ? true : throw PlaceOf(width - 1).Error(
                    $"row {line} has {width} cells, but the header has {_layout.Names.Length}. "
                    + "Put quotes round cells that hold a separator or a decimal comma, and name every column.");
            }
        }

        return _firstTotal == Line
            ? throw PlaceOf(0).Error($"row {Line} looks like a total of the rows above it. Remove it.")
            : false;
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    private static bool IsTotal(ReadOnlySpan<char> cell)
    {
        for (int i = 0; cell is [> '9', ..] && i < Totals.Length; i++)
        {
            if (cell.TrimEnd(':').Equals(Totals[i], StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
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
