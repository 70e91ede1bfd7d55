using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>Writes results as JSON lines: an object for each row, with every column, and null for an absent cell.</summary>
internal sealed class JsonLinesTable(Campaign campaign) : TextTable(campaign, Before, absent: [.. "null"u8], end: [.. "}\n"u8])
{
    private static readonly JsonWriterOptions Escaping = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly bool _atIsText = TableSchema.AtIsText(campaign);
    private readonly ArrayBufferWriter<byte> _cell = new();

    public static void Write(ResultSet results, Stream output, CancellationToken cancel) =>
        WriteRows(results, () => new JsonLinesTable(results.Campaign), output, cancel);

    protected override void PutText(string text) => Put(Quote(text.Length == 0 ? null : text, _cell));

    protected override void PutAt(in ResultRow row)
    {
        if (_atIsText)
        {
            PutText(row.AtText);
        }
        else
        {
            Put(TableSchema.At(row));
        }
    }

    private static byte[] Before(string column) => [.. column == "point" ? "{"u8 : ","u8, .. Quote(column, new()), .. ":"u8];

    private static ReadOnlySpan<byte> Quote(string? text, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        using var json = new Utf8JsonWriter(scratch, Escaping);
        json.WriteStringValue(text);
        json.Flush();
        return scratch.WrittenSpan;
    }
}
