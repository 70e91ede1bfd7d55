using System.Collections.Immutable;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using DpsCluster.Campaigns;
using Parquet;
using Parquet.Schema;

namespace DpsCluster.Reports;

/// <summary>Writes results as typed Parquet. An instance collects one row group at a time.</summary>
internal sealed class ParquetTable : IRowBuffer
{
    /// <summary>Cells and not rows, so that memory does not grow with the number of axes.</summary>
    private const int GroupCells = 1 << 20;

    private readonly ImmutableArray<Axis> _axes;
    private readonly Column[] _coordinates, _columns;
    private readonly Column _at;
    private readonly PointColumn _point = new();
    private readonly NumberColumn _value = new(), _low = new(), _high = new(), _error = new();
    private readonly TextColumn _class = new(), _metric = new(), _method = new(), _reference = new(), _outlier = new(),
        _status = new(), _note = new();

    private ParquetTable(Campaign campaign, int rows)
    {
        _axes = campaign.Grid.Axes;
        _coordinates = [.. _axes.Select(Column (axis) => axis.IsLabelled ? new TextColumn() : new NumberColumn())];
        _at = TableSchema.AtIsText(campaign) ? new TextColumn() : new NumberColumn();
        _columns =
        [
            _point, .. _coordinates, _class, _metric, _at, _method, _value, _low, _high, _reference, _error, _outlier, _status,
            _note,
        ];
        Array.ForEach(_columns, column => column.Reserve(rows));
    }

    public static void Write(ResultSet results, Stream output, CancellationToken cancel) =>
        WriteAsync(results, output, cancel).GetAwaiter().GetResult();

    public void Add(long point, ReadOnlySpan<double> coordinates, ReadOnlySpan<ResultRow> rows)
    {
        foreach (ref readonly var row in rows)
        {
            _point.Add(point);
            for (int i = 0; i < _coordinates.Length; i++)
            {
                (_coordinates[i] as TextColumn)?.Add(_axes[i].Labels[(int)coordinates[i]]);
                (_coordinates[i] as NumberColumn)?.Add(coordinates[i]);
            }

            _class.Add(row.Class);
            _metric.Add(row.MetricName);
            (_at as TextColumn)?.Add(row.AtText);
            (_at as NumberColumn)?.Add(TableSchema.At(row));
            _method.Add(row.Method.Name);
            _value.Add(row.Value);
            _low.Add(row.Interval.Low);
            _high.Add(row.Interval.High);
            _reference.Add(row.Reference);
            _error.Add(row.RelError);
            _outlier.Add(row.OutlierName);
            _status.Add(row.StatusName);
            _note.Add(row.Note);
        }
    }

    private static async Task WriteAsync(ResultSet results, Stream output, CancellationToken cancel)
    {
        var campaign = results.Campaign;
        string[] names = ["point", .. campaign.Grid.Axes.Select(axis => axis.Name), .. ResultRow.Columns];
        var columns = new ParquetTable(campaign, rows: 0)._columns;
        DataField[] fields = [.. columns.Zip(names, (column, name) => column.Describe(name))];

        // Snappy's bytes depend on the processor's instructions; those of Zstandard do not.
        var options =
            new ParquetOptions { CompressionMethod = CompressionMethod.Zstd, CompressionLevel = CompressionLevel.Fastest };
        foreach (var field in fields.Where((_, i) => columns[i] is TextColumn))
        {
            options.ColumnEncodingHints[field.Path.ToString()] = EncodingHint.Dictionary;
        }

        var schema = new ParquetSchema(fields);
        await using var writer = await ParquetWriter.CreateAsync(schema, output, options, cancellationToken: cancel);
        int rows = GroupCells / fields.Length, most = rows + campaign.Methods.Length * campaign.Queries.Count;
        foreach (var table in RowBatches.Fill(results, rows, () => new ParquetTable(campaign, most), cancel))
        {
            using var group = writer.CreateRowGroup();
            foreach (var (column, field) in table._columns.Zip(fields))
            {
                await column.MoveToAsync(group, field);
            }
        }
    }

    private abstract class Column
    {
        public abstract DataField Describe(string name);

        public abstract void Reserve(int rows);

        public abstract Task MoveToAsync(ParquetRowGroupWriter group, DataField field);
    }

    /// <summary>Cells as Parquet keeps them: the values that are there, and a definition level of 1 or 0 for each row.</summary>
    private abstract class Column<T> : Column
        where T : struct
    {
        private T[] _values = [];
        private int[] _levels = [];
        private int _count, _rows;

        public sealed override void Reserve(int rows)
        {
            Array.Resize(ref _values, rows);
            Array.Resize(ref _levels, rows);
        }

        public sealed override async Task MoveToAsync(ParquetRowGroupWriter group, DataField field)
        {
            await group.WriteAllPartsAsync<T>(
                field, _values.AsMemory(0, _count), _levels.AsMemory(0, _rows), repetitionLevels: null, CancellationToken.None);
            (_count, _rows) = (0, 0);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        protected void Add(bool isThere, T value)
        {
            _levels[_rows++] = isThere ? 1 : 0;
            if (isThere)
            {
                _values[_count++] = value;
            }
        }
    }

    private sealed class PointColumn : Column<long>
    {
        public override DataField Describe(string name) => new DataField<long>(name);

        public void Add(long point) => Add(isThere: true, point);
    }

    private sealed class NumberColumn : Column<double>
    {
        public override DataField Describe(string name) => new DataField<double?>(name);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double cell) => Add(double.IsFinite(cell), cell == 0 ? 0 : cell);
    }

    private sealed class TextColumn : Column<ReadOnlyMemory<char>>
    {
        public override DataField Describe(string name) => new DataField<string>(name, nullable: true);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(string cell) => Add(cell.Length > 0, cell.AsMemory());
    }
}
