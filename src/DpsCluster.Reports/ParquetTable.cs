using System.Collections.Immutable;
using System.IO.Compression;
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

    private ParquetTable(Campaign campaign)
    {
        _axes = campaign.Grid.Axes;
        _coordinates = [.. _axes.Select(Column (axis) => axis.IsLabelled ? new TextColumn() : new NumberColumn())];
        _at = TableSchema.AtIsText(campaign) ? new TextColumn() : new NumberColumn();
        _columns =
            [_point, .. _coordinates, _class, _metric, _at, _method, _value, _low, _high, _reference, _error, _outlier, _status, _note];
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
            (_at as NumberColumn)?.Add(TableSchema.At(row) ?? double.NaN);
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
        var columns = new ParquetTable(campaign)._columns;
        DataField[] fields = [.. columns.Zip(names, (column, name) => column.Describe(name))];

        // Snappy's bytes depend on the processor's instructions; those of Zstandard do not.
        var options =
            new ParquetOptions { CompressionMethod = CompressionMethod.Zstd, CompressionLevel = CompressionLevel.Fastest };
        foreach (var field in fields.Where((_, i) => columns[i] is TextColumn))
        {
            options.ColumnEncodingHints[field.Path.ToString()] = EncodingHint.Dictionary;
        }

        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), output, options, cancellationToken: cancel);
        foreach (var table in RowBatches.Fill(results, GroupCells / fields.Length, () => new ParquetTable(campaign), cancel))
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

        public abstract Task MoveToAsync(ParquetRowGroupWriter group, DataField field);
    }

    /// <summary>Cells as Parquet keeps them: the values that are there, and a definition level of 1 or 0 for each row.</summary>
    private abstract class Column<T> : Column
        where T : struct
    {
        private T[] _values = new T[64];
        private int[] _levels = new int[64];
        private int _count, _rows;

        public sealed override async Task MoveToAsync(ParquetRowGroupWriter group, DataField field)
        {
            await group.WriteAllPartsAsync<T>(
                field, _values.AsMemory(0, _count), _levels.AsMemory(0, _rows), repetitionLevels: null, CancellationToken.None);
            (_count, _rows) = (0, 0);
        }

        protected void AddValue(T value)
        {
            Append(ref _values, _count++, value);
            Append(ref _levels, _rows++, 1);
        }

        protected void AddNull() => Append(ref _levels, _rows++, 0);

        private static void Append<TCell>(ref TCell[] cells, int index, TCell cell)
        {
            if (index == cells.Length)
            {
                Array.Resize(ref cells, index + index / 2);
            }

            cells[index] = cell;
        }
    }

    private sealed class PointColumn : Column<long>
    {
        public override DataField Describe(string name) => new DataField<long>(name);

        public void Add(long point) => AddValue(point);
    }

    private sealed class NumberColumn : Column<double>
    {
        public override DataField Describe(string name) => new DataField<double?>(name);

        public void Add(double cell)
        {
            if (TableSchema.Number(cell) is { } number)
            {
                AddValue(number);
            }
            else
            {
                AddNull();
            }
        }
    }

    private sealed class TextColumn : Column<ReadOnlyMemory<char>>
    {
        public override DataField Describe(string name) => new DataField<string>(name, nullable: true);

        public void Add(string cell)
        {
            if (TableSchema.Text(cell) is { } text)
            {
                AddValue(text.AsMemory());
            }
            else
            {
                AddNull();
            }
        }
    }
}
