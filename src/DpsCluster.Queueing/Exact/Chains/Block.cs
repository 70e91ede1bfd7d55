namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A dense matrix of rates, times or probabilities. Unlike a general matrix it never subtracts, even to invert, so each
/// entry keeps its own digits however stiff the chain. Each entry is summed in one order at every vector width.
/// </summary>
internal sealed class Block(int rows, int columns)
{
    private readonly double[] _entries = new double[rows * columns];

    public int Rows => rows;

    public int Columns => columns;

    public double Sum => _entries.Sum();

    public double Max => _entries.Max();

    public ref double this[int row, int column] => ref _entries[row * columns + column];

    public static Block Of(int rows, int columns, Func<int, int, double> entry)
    {
        var block = new Block(rows, columns);
        for (int i = 0; i < block._entries.Length; i++)
        {
            block._entries[i] = entry(i / columns, i % columns);
        }

        return block;
    }

    public static Block Identity(int order) => Of(order, order, (i, j) => i == j ? 1 : 0);

    public static Block operator +(Block left, Block right)
    {
        var sum = 1 * left;
        AddScaled(sum._entries, 1, right._entries);
        return sum;
    }

    public static Block operator *(double factor, Block block)
    {
        var scaled = new Block(block.Rows, block.Columns);
        AddScaled(scaled._entries, factor, block._entries);
        return scaled;
    }

    public static Block operator *(Block left, Block right)
    {
        var product = new Block(left.Rows, right.Columns);
        for (int i = 0; i < left.Rows; i++)
        {
            for (int k = 0; k < left.Columns; k++)
            {
                AddScaled(product.Row(i), left[i, k], right.Row(k));
            }
        }

        return product;
    }

    /// <summary>Adds a multiple of one row to the start of another. Most factors in a sparse block are 0.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        if (factor != 0)
        {
            Vectors.AddScaled(target[..source.Length], factor, source);
        }
    }

    public Span<double> Row(int row) => _entries.AsSpan(row * columns, columns);

    public double[] RowSums() => [.. Enumerable.Range(0, rows).Select(i => Vectors.Sum(Row(i)))];

    public Block Pick(int[] someRows, int[] someColumns) =>
        Of(someRows.Length, someColumns.Length, (i, j) => this[someRows[i], someColumns[j]]);

    /// <summary>
    /// (−T)⁻¹, the mean time in each state from each state, for the chain that moves at these rates and leaves at those
    /// given. The diagonal is ignored: each pivot is a sum of rates (Grassmann, Taksar and Heyman's elimination).
    /// </summary>
    public Block TimesBefore(ReadOnlySpan<double> leaving)
    {
        Block rates = 1 * this, times = Identity(rows);
        double[] exits = [.. leaving];
        for (int k = 0; k < rows; k++)
        {
            Span<double> onward = rates.Row(k)[(k + 1)..], spent = times.Row(k)[..(k + 1)];
            double pivot = exits[k] + Vectors.Sum(onward);
            Divide(onward, pivot);
            Divide(spent, pivot);
            for (int i = k + 1; i < rows; i++)
            {
                AddScaled(rates.Row(i)[(k + 1)..], rates[i, k], onward);
                AddScaled(times.Row(i), rates[i, k], spent);
                exits[i] += rates[i, k] * (exits[k] / pivot);
            }
        }

        for (int k = rows - 1; k >= 0; k--)
        {
            for (int j = k + 1; j < rows; j++)
            {
                AddScaled(times.Row(k), rates[k, j], times.Row(j));
            }
        }

        return times;
    }

    private static void Divide(Span<double> numbers, double divisor)
    {
        foreach (ref double number in numbers)
        {
            number /= divisor;
        }
    }
}
