using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.CompilerServices;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>
/// Collects rows as lines of UTF-8, with numbers that round-trip. A point's leading columns are formatted once for all its
/// rows, and a row copies its text from the same row of the point before, so that little but numbers is left to format.
/// </summary>
/// <param name="before">What stands before the cell of a column, given its name.</param>
/// <param name="absent">The cell of a number that is absent or not finite.</param>
/// <param name="end">What ends a row.</param>
internal abstract class TextTable(Campaign campaign, Func<string, byte[]> before, byte[] absent, byte[] end) : IRowBuffer
{
    /// <summary>Few enough for a batch's text to stay in a core's cache.</summary>
    private const int BatchCells = 1 << 16;

    private readonly ImmutableArray<Axis> _axes = campaign.Grid.Axes;
    private readonly byte[][] _beforeAxes = [.. campaign.Grid.Axes.Select(axis => before(axis.Name))];
    private readonly byte[] _point = before("point"), _class = before("class"), _metric = before("metric"), _at = before("at"),
        _method = before("method"), _value = before("value"), _low = before("ci_low"), _high = before("ci_high"),
        _reference = before("reference"), _error = before("rel_error"), _outlier = before("outlier"),
        _status = before("status"), _note = before("note");

    private Written[] _written = [];
    private byte[] _bytes = new byte[1024];
    private int _length;

    public void Add(long point, ReadOnlySpan<double> coordinates, ReadOnlySpan<ResultRow> rows)
    {
        if (_written.Length < rows.Length)
        {
            _written = new Written[rows.Length];
        }

        var leading = PutLeading(point, coordinates);
        for (int i = 0; i < rows.Length; i++)
        {
            if (i > 0)
            {
                Repeat(leading);
            }

            PutRest(rows[i], ref _written[i]);
        }
    }

    /// <summary>Writes the rows out, and forgets them.</summary>
    public void MoveTo(Stream output)
    {
        output.Write(_bytes.AsSpan(0, _length));
        _length = 0;
        Array.Clear(_written);
    }

    protected static void WriteRows(ResultSet results, Func<TextTable> create, Stream output, CancellationToken cancel)
    {
        int rows = BatchCells / (results.Campaign.Grid.Axes.Length + ResultRow.Columns.Length);
        foreach (var table in RowBatches.Fill(results, rows, create, cancel))
        {
            table.MoveTo(output);
        }
    }

    protected abstract void PutText(string text);

    protected abstract void PutAt(in ResultRow row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Put(double number)
    {
        if (double.IsFinite(number))
        {
            _length += ShortestDecimal.Write(number == 0 ? 0 : number, Room(ShortestDecimal.MostBytes));
        }
        else if (absent.Length > 0)
        {
            Put(absent);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Put(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Room(text.Length));
        _length += text.Length;
    }

    private Range PutLeading(long point, ReadOnlySpan<double> coordinates)
    {
        int start = _length;
        Put(_point);
        point.TryFormat(Room(ShortestDecimal.MostBytes), out int digits, provider: NumberFormatInfo.InvariantInfo);
        _length += digits;
        for (int i = 0; i < _axes.Length; i++)
        {
            Put(_beforeAxes[i]);
            if (_axes[i].IsLabelled)
            {
                PutText(_axes[i].Labels[(int)coordinates[i]]);
            }
            else
            {
                Put(coordinates[i]);
            }
        }

        return start.._length;
    }

    private void PutRest(in ResultRow row, ref Written last)
    {
        ref var old = ref last.Row;
        bool changed = false;
        if (row.Method == old.Method && row.Class == old.Class && row.Query == old.Query
            && double.IsNegative(row.Query.At) == double.IsNegative(old.Query.At))
        {
            Repeat(last.Question);
        }
        else
        {
            (last.Question, changed) = (PutQuestion(row), true);
        }

        Put(row.Value);
        Put(_low);
        Put(row.Interval.Low);
        Put(_high);
        Put(row.Interval.High);
        if (row.Reference == old.Reference)
        {
            Repeat(last.Reference);
        }
        else
        {
            (last.Reference, changed) = (PutReference(row), true);
        }

        Put(row.RelError);
        if (row.Outlier == old.Outlier && row.Status == old.Status && row.Note == old.Note)
        {
            Repeat(last.Verdict);
        }
        else
        {
            (last.Verdict, changed) = (PutVerdict(row), true);
        }

        if (changed)
        {
            old = row;
        }
    }

    private Range PutQuestion(in ResultRow row)
    {
        int start = _length;
        Put(_class, row.Class);
        Put(_metric, row.MetricName);
        Put(_at);
        PutAt(row);
        Put(_method, row.Method.Name);
        Put(_value);
        return start.._length;
    }

    private Range PutReference(in ResultRow row)
    {
        int start = _length;
        Put(_reference, row.Reference);
        Put(_error);
        return start.._length;
    }

    private Range PutVerdict(in ResultRow row)
    {
        int start = _length;
        Put(_outlier, row.OutlierName);
        Put(_status, row.StatusName);
        Put(_note, row.Note);
        Put(end);
        return start.._length;
    }

    private void Put(byte[] column, string text)
    {
        Put(column);
        PutText(text);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Repeat(Range earlier) => Put(_bytes.AsSpan(earlier.Start.Value, earlier.End.Value - earlier.Start.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int count)
    {
        if (_length + count > _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * (_length + count));
        }

        return _bytes.AsSpan(_length);
    }

    /// <summary>A row in the buffer, and where the text between its numbers lies. The default matches no row.</summary>
    private struct Written
    {
        public ResultRow Row;
        public Range Question, Reference, Verdict;
    }
}
