using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>
/// A dense matrix of rates, times or probabilities, stored by rows. Unlike a general matrix it never subtracts, even to invert,
/// so each entry keeps its own digits however stiff the chain.
/// </summary>
internal sealed class Matrix(int rows, int columns)
{
    private readonly double[] _values = new double[rows * columns];

    /// <summary>A square matrix of zeros.</summary>
    public Matrix(int order)
        : this(order, order)
    {
    }

    public int Rows => rows;

    public int Columns => columns;

    public Span<double> Values => _values;

    public double Sum => Vectors.Sum(_values);

    public double Max => _values.Max();

    public ref double this[int row, int column] => ref _values[row * columns + column];

    public static Matrix Of(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int i = 0; i < matrix._values.Length; i++)
        {
            matrix._values[i] = entry(i / columns, i % columns);
        }

        return matrix;
    }

    /// <summary>A copy of values that are given row by row.</summary>
    public static Matrix Of(int rows, int columns, ReadOnlySpan<double> values)
    {
        var matrix = new Matrix(rows, columns);
        values.CopyTo(matrix._values);
        return matrix;
    }

    public static Matrix Identity(int order) => new Matrix(order).AddToDiagonal(1);

    public static Matrix operator +(Matrix left, Matrix right)
    {
        var sum = left.Copy();
        Vectors.AddScaled(sum._values, 1, right._values);
        return sum;
    }

    public static Matrix operator *(double factor, Matrix matrix)
    {
        var scaled = new Matrix(matrix.Rows, matrix.Columns);
        Vectors.AddScaledToStart(scaled._values, factor, matrix._values);
        return scaled;
    }

    public static Matrix operator *(Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Columns);
        product.SetToProduct(left, right);
        return product;
    }

    public Span<double> Row(int row) => _values.AsSpan(row * columns, columns);

    public double[] RowSums() => [.. Enumerable.Range(0, rows).Select(i => Vectors.Sum(Row(i)))];

    public Matrix Copy() => Of(rows, columns, _values);

    public Matrix Pick(int[] someRows, int[] someColumns) =>
        Of(someRows.Length, someColumns.Length, (i, j) => this[someRows[i], someColumns[j]]);

    /// <summary>Adds a multiple of the identity in place, and returns this matrix.</summary>
    public Matrix AddToDiagonal(double amount)
    {
        for (int i = 0; i < rows; i++)
        {
            this[i, i] += amount;
        }

        return this;
    }

    /// <summary>Adds left · rightᵀ.</summary>
    public void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        for (int row = 0; row < rows; row++)
        {
            Vectors.AddScaled(Row(row), left[row], right);
        }
    }

    public double[] Times(ReadOnlySpan<double> column)
    {
        double[] product = new double[rows];
        Times(column, product);
        return product;
    }

    public void Times(ReadOnlySpan<double> column, Span<double> product)
    {
        for (int row = 0; row < rows; row++)
        {
            product[row] = Vectors.Dot(Row(row), column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetToTranspose(Matrix source)
    {
        for (int row = 0; row < rows; row++)
        {
            var target = Row(row);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = source[column, row];
            }
        }
    }

    /// <summary>
    /// (−T)⁻¹, the mean time in each state from each state, for the chain that moves at these rates and is absorbed at those
    /// given. The diagonal is ignored.
    /// </summary>
    public Matrix FundamentalMatrix(ReadOnlySpan<double> exits, CancellationToken cancel) =>
        GthFactors.Factor(Copy().Values, exits.ToArray(), cancel).Inverse();
}
