using System.IO.Compression;
using DpsCluster.Campaigns;
using Parquet;
using Parquet.Schema;

namespace DpsCluster.Reports;

/// <summary>Writes results as typed Parquet, holding one row group at a time.</summary>
internal static class ParquetTable
{
    /// <summary>Cells and not rows, so that memory does not grow with the number of axes.</summary>
    private const int GroupCells = 1 << 20;

    private delegate T Cell<out T>(PointResult point, in ResultRow row);

    public static void Write(ResultSet results, Stream output, CancellationToken cancel) =>
        WriteAsync(results, output, cancel).GetAwaiter().GetResult();

    private static async Task WriteAsync(ResultSet results, Stream output, CancellationToken cancel)
    {
        var columns = Columns(results.Campaign);

        // Snappy's bytes depend on the processor's instructions; those of Zstandard do not.
        var options =
            new ParquetOptions { CompressionMethod = CompressionMethod.Zstd, CompressionLevel = CompressionLevel.Fastest };
        foreach (var column in columns.OfType<TextColumn>())
        {
            options.ColumnEncodingHints[column.Field.Path.ToString()] = EncodingHint.Dictionary;
        }

        var schema = new ParquetSchema(columns.Select(column => column.Field));
        await using var writer = await ParquetWriter.CreateAsync(schema, output, options, cancellationToken: cancel);
        var builder = new RowBuilder(results.Campaign);
        int rows = 0;
        foreach (var point in results.Points())
        {
            cancel.ThrowIfCancellationRequested();
            rows += Add(columns, point, builder.Rows(point));
            if (rows >= GroupCells / columns.Length)
            {
                await WriteGroupAsync(writer, columns);
                rows = 0;
            }
        }

        if (rows > 0)
        {
            await WriteGroupAsync(writer, columns);
        }
    }

    private static Column[] Columns(Campaign campaign) =>
    [
        new PointColumn(),
        .. campaign.Grid.Axes.Select(Column (axis, i) => axis.IsLabelled
            ? new TextColumn(axis.Name, (point, in _) => axis.Labels[(int)point.Coordinates[i]])
            : new NumberColumn(axis.Name, (point, in _) => point.Coordinates[i])),
        new TextColumn("class", (_, in row) => row.Class),
        new TextColumn("metric", (_, in row) => row.MetricName),
        TableSchema.AtIsText(campaign)
            ? new TextColumn("at", (_, in row) => row.AtText)
            : new NumberColumn("at", (_, in row) => TableSchema.At(row) ?? double.NaN),
        new TextColumn("method", (_, in row) => row.Method.Name),
        new NumberColumn("value", (_, in row) => row.Value),
        new NumberColumn("ci_low", (_, in row) => row.Interval.Low),
        new NumberColumn("ci_high", (_, in row) => row.Interval.High),
        new TextColumn("reference", (_, in row) => row.Reference),
        new NumberColumn("rel_error", (_, in row) => row.RelError),
        new TextColumn("outlier", (_, in row) => row.OutlierName),
        new TextColumn("status", (_, in row) => row.StatusName),
        new TextColumn("note", (_, in row) => row.Note),
    ];

    private static int Add(Column[] columns, PointResult point, ReadOnlySpan<ResultRow> rows)
    {
        foreach (var column in columns)
        {
            foreach (ref readonly var row in rows)
            {
                column.Add(point, row);
            }
        }

        return rows.Length;
    }

    private static async Task WriteGroupAsync(ParquetWriter writer, Column[] columns)
    {
        using var group = writer.CreateRowGroup();
        foreach (var column in columns)
        {
            await column.MoveToAsync(group);
        }
    }

    private abstract class Column(DataField field)
    {
        public DataField Field { get; } = field;

        public abstract void Add(PointResult point, in ResultRow row);

        public abstract Task MoveToAsync(ParquetRowGroupWriter group);
    }

    private abstract class Column<T>(DataField field) : Column(field)
    {
        private T[] _cells = new T[64];
        private int _count;

        public sealed override void Add(PointResult point, in ResultRow row)
        {
            if (_count == _cells.Length)
            {
                Array.Resize(ref _cells, 2 * _count);
            }

            _cells[_count++] = Read(point, row);
        }

        public sealed override async Task MoveToAsync(ParquetRowGroupWriter group)
        {
            await WriteAsync(group, new ArraySegment<T>(_cells, 0, _count));
            _count = 0;
        }

        protected abstract T Read(PointResult point, in ResultRow row);

        protected abstract Task WriteAsync(ParquetRowGroupWriter group, ArraySegment<T> cells);
    }

    private sealed class PointColumn() : Column<long>(new DataField<long>("point"))
    {
        protected override long Read(PointResult point, in ResultRow row) => point.Point;

        protected override Task WriteAsync(ParquetRowGroupWriter group, ArraySegment<long> cells) =>
            group.WriteAsync<long>(Field, (ReadOnlyMemory<long>)cells);
    }

    private sealed class NumberColumn(string name, Cell<double> cell) : Column<double?>(new DataField<double?>(name))
    {
        protected override double? Read(PointResult point, in ResultRow row) => TableSchema.Number(cell(point, row));

        protected override Task WriteAsync(ParquetRowGroupWriter group, ArraySegment<double?> cells) =>
            group.WriteAsync<double>(Field, (ReadOnlyMemory<double?>)cells);
    }

    private sealed class TextColumn(string name, Cell<string> cell) : Column<string?>(new DataField<string>(name, nullable: true))
    {
        protected override string? Read(PointResult point, in ResultRow row) => TableSchema.Text(cell(point, row));

        protected override Task WriteAsync(ParquetRowGroupWriter group, ArraySegment<string?> cells) =>
            group.WriteAsync(Field, (IReadOnlyCollection<string?>)cells);
    }
}
