using System.Text;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// The cells in use of the rows that a scan keeps, the gaps of those that it drops, and nothing else of their table. Its bytes
/// are a version, the counts, the cells with their columns' names, the classes' names, and then <see cref="PackedNumbers"/>: for
/// each cell, for the classes, for the kept row that follows each dropped gap, and for those gaps' cells.
/// </summary>
internal sealed class Extract
{
    private const byte Version = 2;

    private readonly int[] _starts;
    private readonly string[] _classNames;

    public Extract(byte[] bytes, Node file)
    {
        Bytes = bytes;
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadByte() != Version)
        {
            throw file.Error($"{file.Description} was stored by another version of dps. Run the campaign from its file.");
        }

        (Rows, Skipped, FirstSkipped) = (reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt32());
        (GapCells, Names) = (reader.ReadInt32(), new string?[reader.ReadInt32()]);
        for (int i = 0, count = reader.ReadInt32(); i < count; i++)
        {
            Cells.Add(new Cell(reader.ReadInt32(), (CellUse)reader.ReadByte(), reader.ReadString()));
            Names[Cells[i].Column] = reader.ReadString();
        }

        _classNames = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        int[] offsets = [.. Enumerable.Range(0, Cells.Count + 3).Select(_ => reader.ReadInt32())];
        _starts = Array.ConvertAll(offsets, offset => offset + (int)reader.BaseStream.Position);
    }

    public byte[] Bytes { get; }

    public int Rows { get; }

    public long Skipped { get; }

    public int FirstSkipped { get; }

    /// <summary>The table's columns; null for those that are not in use.</summary>
    public string?[] Names { get; }

    public List<Cell> Cells { get; } = [];

    /// <summary>How many of the first cells make a gap; 0 if there is none.</summary>
    public int GapCells { get; }

    /// <summary>Reads a scan to its end.</summary>
    /// <param name="check">Called at each row.</param>
    public static Extract Take(TableScan scan, List<Cell> cells, ClassColumn? classes, Node file, Action check, int gapCells = 0)
    {
        PackedNumbers.Writer[] columns = [.. Enumerable.Range(0, cells.Count + 3).Select(_ => new PackedNumbers.Writer())];
        var gap = new CellReading(scan.Table, cells[..gapCells]);
        long written = 0;
        Action? keepGap = gapCells > 0 ? KeepGap : null;
        while (scan.MoveNext(keepGap))
        {
            check();
            for (int i = 0; i < cells.Count; i++)
            {
                scan.Cells.Write(i, columns[i]);
            }

            if (classes is not null)
            {
                columns[^3].AddWhole(classes.Current);
            }

            CheckLength();
        }

        // A row beyond the last ends the dropped gaps.
        columns[^2].AddWhole(scan.Kept);
        return new Extract(Join(scan, cells, gapCells, classes?.Names ?? [], columns), file);

        void KeepGap()
        {
            if (gap.Read(scan.Row))
            {
                for (int i = 0; i < gapCells; i++)
                {
                    gap.Write(i, columns[^1]);
                }

                columns[^2].AddWhole(scan.Kept);
                CheckLength();
            }
        }

        void CheckLength()
        {
            if (++written % 4096 == 0 && columns.Sum(column => column.RoughLength) > InputLimits.KeptBytes)
            {
                throw scan.Row.PlaceOf(0).Error(
                    $"the numbers in use take more than {InputLimits.KeptBytes >> 20} MB. Use fewer columns or rows.");
            }
        }
    }

    /// <summary>The classes' names in ordinal order, and each row's place in them.</summary>
    public (string[] Names, ushort[] Places) Classes()
    {
        string[] sorted = [.. _classNames.Order(StringComparer.Ordinal)];
        int[] ranks = Array.ConvertAll(_classNames, name => Array.IndexOf(sorted, name));
        ushort[] places = new ushort[sorted.Length > 0 ? Rows : 0];
        var reader = Open(Cells.Count);
        for (int row = 0; row < places.Length; row++)
        {
            places[row] = (ushort)ranks[reader.NextWhole()];
        }

        return (sorted, places);
    }

    /// <summary>Each row's value of a quantity.</summary>
    /// <param name="cells">Those of the quantity's scope, each of which is here.</param>
    /// <param name="origin">Is taken from each value before that is rounded to a double.</param>
    /// <param name="mostRows">Only so many are evaluated.</param>
    /// <exception cref="ModelException">A row's value is bad.</exception>
    public double[] Evaluate(
        Quantity quantity, List<Cell> cells, ReadOnlySpan<double> axes, double origin = 0, int mostRows = int.MaxValue)
    {
        double[] coordinates = new double[ColumnScope.FirstCell + cells.Count], lows = new double[coordinates.Length];
        double[] results = GC.AllocateUninitializedArray<double>(Math.Min(Rows, mostRows));
        axes[..Math.Min(axes.Length, ColumnScope.FirstCell)].CopyTo(coordinates);
        PackedNumbers.Reader[] columns = [.. cells.Select(cell => Open(Cells.IndexOf(cell)))];
        for (int row = 0; row < results.Length; row++)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                (coordinates[ColumnScope.FirstCell + i], lows[ColumnScope.FirstCell + i]) = columns[i].Next();
            }

            var (value, low) = quantity.Formula.EvaluateRow(coordinates, lows);
            results[row] = quantity.Allows(value) ? value - origin + low + 0.0 : throw Require.Refuse(
                $"the {quantity.Name} {quantity.Node.Description} of kept row {row + 1}",
                value,
                quantity.IsInstant ? "a finite number" : "a finite number of 0 or more");
        }

        return results;
    }

    /// <summary>Each row's time since the kept row before. A dropped row's gap passes too, unless it is no valid gap.</summary>
    /// <inheritdoc cref="Evaluate"/>
    public double[] EvaluateGaps(Quantity gap, List<Cell> cells, ReadOnlySpan<double> axes)
    {
        double[] gaps = Evaluate(gap, cells, axes);
        double[] coordinates = new double[ColumnScope.FirstCell + cells.Count], lows = new double[coordinates.Length];
        axes[..Math.Min(axes.Length, ColumnScope.FirstCell)].CopyTo(coordinates);
        var (rows, dropped) = (Open(Cells.Count + 1), Open(Cells.Count + 2));
        for (long row; (row = rows.NextWhole()) < Rows;)
        {
            for (int i = ColumnScope.FirstCell; i < coordinates.Length; i++)
            {
                (coordinates[i], lows[i]) = dropped.Next();
            }

            gaps[row] += gap.Formula.EvaluateRow(coordinates, lows).High is var value && gap.Allows(value) ? value : 0;
        }

        return gaps;
    }

    private static byte[] Join(
        TableScan scan, List<Cell> cells, int gapCells, List<string> classNames, PackedNumbers.Writer[] columns)
    {
        using var head = new MemoryStream();
        using var writer = new BinaryWriter(head, Encoding.UTF8);
        writer.Write(Version);
        writer.Write(scan.Kept);
        writer.Write(scan.Skipped);
        writer.Write(scan.FirstSkipped);
        writer.Write(gapCells);
        writer.Write(scan.Table.Names.Length);
        writer.Write(cells.Count);
        foreach (var cell in cells)
        {
            writer.Write(cell.Column);
            writer.Write((byte)cell.Use);
            writer.Write(cell.Text);
            writer.Write(scan.Table.Names[cell.Column]);
        }

        writer.Write(classNames.Count);
        classNames.ForEach(writer.Write);
        int length = 0;
        foreach (var column in columns)
        {
            writer.Write(length);
            length += column.Blocks.Sum(block => block.Length);
        }

        byte[] bytes = new byte[head.Length + length];
        int at = 0;
        foreach (var block in columns.SelectMany(column => column.Blocks).Prepend(head.ToArray()))
        {
            block.CopyTo(bytes.AsMemory(at));
            at += block.Length;
        }

        return bytes;
    }

    private PackedNumbers.Reader Open(int column) => new(Bytes, _starts[column]);
}
