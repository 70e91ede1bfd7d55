using System.Buffers;
using System.Globalization;
using System.Text;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>Writes results as CSV, with line feeds.</summary>
internal sealed class CsvTable(Campaign campaign)
    : TextTable(campaign, before: column => column == "point" ? [] : [.. ","u8], absent: [], end: [.. "\n"u8])
{
    /// <summary>Semicolons and tabs part the cells of some locales' spreadsheets.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\n\r;\t");

    private readonly ArrayBufferWriter<byte> _cell = new();

    public static void Write(ResultSet results, Stream output, CancellationToken cancel)
    {
        WriteHeader(results.Campaign, output);
        WriteRows(results, () => new CsvTable(results.Campaign), output, cancel);
    }

    public static void Write(Campaign campaign, IEnumerable<PlacedRow> rows, Stream output)
    {
        WriteHeader(campaign, output);
        var table = new CsvTable(campaign);
        foreach (var chunk in rows.Chunk(1000))
        {
            Array.ForEach(chunk, placed => table.Add(placed.Point, placed.Coordinates, [placed.Row]));
            table.MoveTo(output);
        }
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

    protected override void PutText(string text)
    {
        _cell.ResetWrittenCount();
        Encoding.UTF8.GetBytes(Cell(text), _cell);
        Put(_cell.WrittenSpan);
    }

    protected override void PutAt(in ResultRow row) => Put(Encoding.UTF8.GetBytes(row.AtText));

    private static void WriteHeader(Campaign campaign, Stream output)
    {
        string[] names = ["point", .. campaign.Grid.Axes.Select(axis => Cell(axis.Name)), .. ResultRow.Columns];
        output.Write(Encoding.UTF8.GetBytes(string.Join(',', names) + "\n"));
    }
}
