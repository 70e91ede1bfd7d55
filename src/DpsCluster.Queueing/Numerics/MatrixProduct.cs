using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>
/// The product of dense matrices. Every entry is summed in index order with no fused multiply-add, so its bits depend neither
/// on the shapes nor on the processor. Simulated means depend on those bits, through a phase-type law's limited moments.
/// </summary>
internal static class MatrixProduct
{
    private const int TileRows = 4, TileColumns = 8;

    /// <summary>Writes left · right to a third matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SetToProduct(this Matrix product, Matrix left, Matrix right)
    {
        int rows = product.Rows, columns = product.Columns;
        if (columns < TileColumns)
        {
            ByEntries(product, left, right);
            return;
        }

        if (rows < TileRows)
        {
            ByRows(product, left, right);
            return;
        }

        // Block-diagonal and triangular factors are common: each band of rows skips its leading and trailing zeros.
        Span<(int From, int To)> used = stackalloc (int, int)[(rows + TileRows - 1) / TileRows];
        for (int band = 0; band < used.Length; band++)
        {
            used[band] = UsedColumns(left, Math.Min(band * TileRows, rows - TileRows));
        }

        // The last tile of each direction overlaps the one before it.
        for (int column = 0; column < columns; column += TileColumns)
        {
            for (int band = 0; band < used.Length; band++)
            {
                int row = Math.Min(band * TileRows, rows - TileRows);
                SetTile(product, left, right, row, Math.Min(column, columns - TileColumns), used[band]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ByEntries(Matrix product, Matrix left, Matrix right)
    {
        ReadOnlySpan<double> values = right.Values;
        for (int row = 0, columns = product.Columns; row < product.Rows; row++)
        {
            ReadOnlySpan<double> factors = left.Row(row);
            for (int column = 0; column < columns; column++)
            {
                double sum = 0;
                for (int k = 0; k < factors.Length; k++)
                {
                    sum += factors[k] * values[k * columns + column];
                }

                product[row, column] = sum;
            }
        }
    }

    private static void ByRows(Matrix product, Matrix left, Matrix right)
    {
        product.Values.Clear();
        for (int row = 0; row < product.Rows; row++)
        {
            for (int k = 0; k < left.Columns; k++)
            {
                Vectors.AddScaledToStart(product.Row(row), left[row, k], right.Row(k));
            }
        }
    }

    private static (int From, int To) UsedColumns(Matrix matrix, int firstRow)
    {
        int from = matrix.Columns, to = 0;
        for (int row = firstRow; row < firstRow + TileRows; row++)
        {
            var bits = MemoryMarshal.Cast<double, long>(matrix.Row(row));
            if (bits.IndexOfAnyExcept(0) is >= 0 and var first)
            {
                from = Math.Min(from, first);
                to = Math.Max(to, bits.LastIndexOfAnyExcept(0) + 1);
            }
        }

        return (from, to);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void SetTile(Matrix product, Matrix left, Matrix right, int row, int column, (int From, int To) used)
    {
        nint inner = left.Columns, n = right.Columns;
        fixed (double* row0 = left.Row(row), values = right.Values, tile = &product[row, column])
        {
            Vector256<double> low0 = default, low1 = default, low2 = default, low3 = default;
            Vector256<double> high0 = default, high1 = default, high2 = default, high3 = default;
            double* row1 = row0 + inner, row2 = row1 + inner, row3 = row2 + inner, source = values + used.From * n + column;
            for (nint k = used.From, end = used.To; k < end; k++, source += n)
            {
                Vector256<double> low = Vector256.Load(source), high = Vector256.Load(source + 4);
                var factor = Vector256.Create(row0[k]);
                low0 += factor * low;
                high0 += factor * high;
                factor = Vector256.Create(row1[k]);
                low1 += factor * low;
                high1 += factor * high;
                factor = Vector256.Create(row2[k]);
                low2 += factor * low;
                high2 += factor * high;
                factor = Vector256.Create(row3[k]);
                low3 += factor * low;
                high3 += factor * high;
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
