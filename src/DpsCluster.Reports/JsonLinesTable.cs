using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>Writes results as JSON lines: an object for each row, with every column, and null for an absent cell.</summary>
internal static class JsonLinesTable
{
    private const int FlushBytes = 1 << 16;

    /// <summary>A point's leading columns are formatted once for all its rows, so each object is written in two halves.</summary>
    private static readonly JsonWriterOptions InHalves =
        new() { SkipValidation = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static void Write(ResultSet results, Stream output, CancellationToken cancel)
    {
        ArrayBufferWriter<byte> buffer = new(2 * FlushBytes), leading = new();
        using var json = new Utf8JsonWriter(buffer, InHalves);
        var builder = new RowBuilder(results.Campaign);
        bool atIsText = TableSchema.AtIsText(results.Campaign);
        foreach (var point in results.Points())
        {
            cancel.ThrowIfCancellationRequested();
            leading.ResetWrittenCount();
            json.Reset(leading);
            PutLeading(json, point);
            leading.Write(","u8);
            foreach (ref readonly var row in builder.Rows(point))
            {
                buffer.Write(leading.WrittenSpan);
                json.Reset(buffer);
                PutRest(json, row, atIsText);
                buffer.Write("}\n"u8);
                if (buffer.WrittenCount >= FlushBytes)
                {
                    output.Write(buffer.WrittenSpan);
                    buffer.ResetWrittenCount();
                }
            }
        }

        output.Write(buffer.WrittenSpan);
    }

    private static void PutLeading(Utf8JsonWriter json, PointResult point)
    {
        json.WriteStartObject();
        json.WriteNumber("point"u8, point.Point);
        var axes = point.Campaign.Grid.Axes;
        for (int i = 0; i < axes.Length; i++)
        {
            json.WritePropertyName(axes[i].Name);
            if (axes[i].IsLabelled)
            {
                json.WriteStringValue(TableSchema.Text(axes[i].Labels[(int)point.Coordinates[i]]));
            }
            else
            {
                PutValue(json, TableSchema.Number(point.Coordinates[i]));
            }
        }

        json.Flush();
    }

    private static void PutRest(Utf8JsonWriter json, in ResultRow row, bool atIsText)
    {
        json.WriteString("class"u8, row.Class);
        json.WriteString("metric"u8, row.MetricName);
        if (atIsText)
        {
            json.WriteString("at"u8, TableSchema.Text(row.AtText));
        }
        else
        {
            Put(json, "at"u8, TableSchema.At(row));
        }

        json.WriteString("method"u8, row.Method.Name);
        Put(json, "value"u8, TableSchema.Number(row.Value));
        Put(json, "ci_low"u8, TableSchema.Number(row.Interval.Low));
        Put(json, "ci_high"u8, TableSchema.Number(row.Interval.High));
        json.WriteString("reference"u8, TableSchema.Text(row.Reference));
        Put(json, "rel_error"u8, TableSchema.Number(row.RelError));
        json.WriteString("outlier"u8, TableSchema.Text(row.OutlierName));
        json.WriteString("status"u8, row.StatusName);
        json.WriteString("note"u8, TableSchema.Text(row.Note));
        json.Flush();
    }

    private static void Put(Utf8JsonWriter json, ReadOnlySpan<byte> name, double? number)
    {
        json.WritePropertyName(name);
        PutValue(json, number);
    }

    private static void PutValue(Utf8JsonWriter json, double? number)
    {
        if (number is { } value)
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
