using System.Buffers;
using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>
/// Writes results as CSV: UTF-8, line feeds, and numbers that round-trip. A point's leading columns are formatted once
/// for all its rows, since formatting numbers is nearly the whole cost of a large export.
/// </summary>
internal sealed class CsvTable
{
    private const int FlushBytes = 1 << 16, NumberBytes = 32;

    /// <summary>Semicolons and tabs part the cells of some locales' spreadsheets.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\n\r;\t");

    private readonly ImmutableArray<Axis> _axes;
    private readonly Stream _output;
    private readonly ArrayBufferWriter<byte> _buffer = new(2 * FlushBytes), _leading = new();

    public CsvTable(Campaign campaign, Stream output)
    {
        (_axes, _output) = (campaign.Grid.Axes, output);
        Encoding.UTF8.GetBytes(string.Join(',', ["point", .. _axes.Select(axis => Cell(axis.Name)), .. ResultRow.Columns]) + "\n", _buffer);
    }

    public static void Write(ResultSet results, Stream output, CancellationToken cancel)
    {
        var table = new CsvTable(results.Campaign, output);
        var builder = new RowBuilder(results.Campaign);
        foreach (var point in results.Points())
        {
            cancel.ThrowIfCancellationRequested();
            table.Add(point.Point, point.Coordinates, builder.Rows(point));
        }

        table.Flush();
    }

    public void Add(long point, ReadOnlySpan<double> coordinates, ReadOnlySpan<ResultRow> rows)
    {
        _leading.ResetWrittenCount();
        Put(_leading, point.ToString(CultureInfo.InvariantCulture));
        for (int i = 0; i < _axes.Length; i++)
        {
            if (_axes[i].IsLabelled)
            {
                Put(_leading, Cell(_axes[i].Labels[(int)coordinates[i]]));
            }
            else
            {
                Put(_leading, coordinates[i]);
            }
        }

        foreach (ref readonly var row in rows)
        {
            _buffer.Write(_leading.WrittenSpan);
            Put(_buffer, Cell(row.Class));
            Put(_buffer, row.MetricName);
            Put(_buffer, row.AtText);
            Put(_buffer, row.Method.Name);
            Put(_buffer, row.Value);
            Put(_buffer, row.Interval.Low);
            Put(_buffer, row.Interval.High);
            Put(_buffer, row.Reference);
            Put(_buffer, row.RelError);
            Put(_buffer, row.OutlierName);
            Put(_buffer, row.StatusName);
            Put(_buffer, Cell(row.Note), end: (byte)'\n');
        }

        if (_buffer.WrittenCount >= FlushBytes)
        {
            Flush();
        }
    }

    public void Flush()
    {
        _output.Write(_buffer.WrittenSpan);
        _buffer.ResetWrittenCount();
    }

    /// <summary>Users' text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.</summary>
    public static string Cell(string text)
    {
        if (text.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static void Put(ArrayBufferWriter<byte> buffer, string text, byte end = (byte)',')
    {
        var room = buffer.GetSpan(3 * text.Length + 1);
        int length = Encoding.UTF8.GetBytes(text, room);
        room[length] = end;
        buffer.Advance(length + 1);
    }

    private static void Put(ArrayBufferWriter<byte> buffer, double number)
    {
        var room = buffer.GetSpan(NumberBytes);
        int length = 0;
        if (double.IsFinite(number))
        {
            (number == 0 ? 0 : number).TryFormat(room, out length, provider: CultureInfo.InvariantCulture);
        }

        room[length] = (byte)',';
        buffer.Advance(length + 1);
    }
}
