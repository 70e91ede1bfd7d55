using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A dense matrix stored by rows. It exists for its product, which is many times as fast as MathNet's managed one.
/// </summary>
internal sealed class SquareMatrix(int order)
{
    private const int TileRows = 4, TileColumns = 8;

    private readonly double[] _values = new double[order * order];

    public int Order => order;

    public Span<double> Values => _values;

    public ref double this[int row, int column] => ref _values[row * order + column];

    public Span<double> Row(int row) => _values.AsSpan(row * order, order);

    public SquareMatrix Copy()
    {
        var copy = new SquareMatrix(order);
        Values.CopyTo(copy.Values);
        return copy;
    }

    /// <summary>Adds left · rightᵀ.</summary>
    public void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        for (int row = 0; row < order; row++)
        {
            Vectors.AddScaled(Row(row), left[row], right);
        }
    }

    public double[] Times(ReadOnlySpan<double> column)
    {
        double[] product = new double[order];
        Times(column, product);
        return product;
    }

    public void Times(ReadOnlySpan<double> column, Span<double> product)
    {
        for (int row = 0; row < order; row++)
        {
            product[row] = Vectors.Dot(Row(row), column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetToTranspose(SquareMatrix source)
    {
        for (int row = 0; row < order; row++)
        {
            var target = Row(row);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = source[column, row];
            }
        }
    }

    /// <summary>Becomes left · right, of two other matrices. Each entry is one chain of fused multiply-adds, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetToProduct(SquareMatrix left, SquareMatrix right)
    {
        if (order < TileColumns)
        {
            SetToSmallProduct(left, right);
            return;
        }

        // Block-diagonal and triangular factors are common: each band of rows skips its leading and trailing zeros.
        Span<(int From, int To)> used = stackalloc (int, int)[(order + TileRows - 1) / TileRows];
        for (int band = 0; band < used.Length; band++)
        {
            used[band] = left.UsedColumns(Math.Min(band * TileRows, order - TileRows));
        }

        // The last tile of each direction overlaps the one before it.
        for (int column = 0; column < order; column += TileColumns)
        {
            for (int band = 0; band < used.Length; band++)
            {
                SetTile(
                    left, right, Math.Min(band * TileRows, order - TileRows), Math.Min(column, order - TileColumns), used[band]);
            }
        }
    }

    private void SetToSmallProduct(SquareMatrix left, SquareMatrix right)
    {
        for (int row = 0; row < order; row++)
        {
            for (int column = 0; column < order; column++)
            {
                double sum = 0;
                for (int k = 0; k < order; k++)
                {
                    sum = Math.FusedMultiplyAdd(left[row, k], right[k, column], sum);
                }

                this[row, column] = sum;
            }
        }
    }

    private (int From, int To) UsedColumns(int firstRow)
    {
        int from = order, to = 0;
        for (int row = firstRow; row < firstRow + TileRows; row++)
        {
            var bits = MemoryMarshal.Cast<double, long>(Row(row));
            if (bits.IndexOfAnyExcept(0) is >= 0 and var first)
            {
                from = Math.Min(from, first);
                to = Math.Max(to, bits.LastIndexOfAnyExcept(0) + 1);
            }
        }

        return (from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void SetTile(SquareMatrix left, SquareMatrix right, int row, int column, (int From, int To) used)
    {
        nint n = order;
        fixed (double* rows = &left[row, 0], columns = &right[0, column], tile = &this[row, column])
        {
            Vector256<double> low0 = default, low1 = default, low2 = default, low3 = default;
            Vector256<double> high0 = default, high1 = default, high2 = default, high3 = default;
            double* row1 = rows + n, row2 = rows + 2 * n, row3 = rows + 3 * n, source = columns + used.From * n;
            for (nint k = used.From, end = used.To; k < end; k++, source += n)
            {
                Vector256<double> low = Vector256.Load(source), high = Vector256.Load(source + 4);
                var factor = Vector256.Create(rows[k]);
                low0 = Vector256.FusedMultiplyAdd(factor, low, low0);
                high0 = Vector256.FusedMultiplyAdd(factor, high, high0);
                factor = Vector256.Create(row1[k]);
                low1 = Vector256.FusedMultiplyAdd(factor, low, low1);
                high1 = Vector256.FusedMultiplyAdd(factor, high, high1);
                factor = Vector256.Create(row2[k]);
                low2 = Vector256.FusedMultiplyAdd(factor, low, low2);
                high2 = Vector256.FusedMultiplyAdd(factor, high, high2);
                factor = Vector256.Create(row3[k]);
                low3 = Vector256.FusedMultiplyAdd(factor, low, low3);
                high3 = Vector256.FusedMultiplyAdd(factor, high, high3);
            }

            low0.Store(tile);
            high0.Store(tile + 4);
            low1.Store(tile + n);
            high1.Store(tile + n + 4);
            low2.Store(tile + 2 * n);
            high2.Store(tile + 2 * n + 4);
            low3.Store(tile + 3 * n);
            high3.Store(tile + 3 * n + 4);
        }
    }
}
