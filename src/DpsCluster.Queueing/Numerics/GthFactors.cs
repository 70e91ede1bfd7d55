namespace DpsCluster.Queueing;

/// <summary>
/// The LU factors of −G, for a Markov chain with sub-generator G, by the Grassmann-Taksar-Heyman rule: each pivot is
/// a sum of rates. Nothing is subtracted, so every entry of a solution keeps its digits however near to singular G is.
/// </summary>
/// <param name="factors">What <see cref="Factor"/> left in place of the rates.</param>
internal readonly ref struct GthFactors(ReadOnlySpan<double> factors, int order)
{
    private readonly ReadOnlySpan<double> _factors = factors;

    /// <param name="rates">G, row by row; its diagonal is ignored. The factors take its place.</param>
    /// <param name="exits">−G1, which is overwritten.</param>
    public static GthFactors Factor(Span<double> rates, Span<double> exits, CancellationToken cancel)
    {
        int order = exits.Length;
        for (int k = 0; k < order; k++)
        {
            cancel.ThrowIfCancellationRequested();
            var onward = rates.Slice(k * order, order)[(k + 1)..];
            double pivot = rates[k * order + k] = exits[k] + Vectors.Sum(onward);
            for (int i = k + 1; i < order; i++)
            {
                var row = rates.Slice(i * order, order);
                if (row[k] != 0)
                {
                    row[k] /= pivot;
                    exits[i] += row[k] * exits[k];
                    Vectors.AddScaled(row[(k + 1)..], row[k], onward);
                }
            }
        }

        return new GthFactors(rates, order);
    }

    /// <summary>The pivot of a state: 0 if the chain is never absorbed from it.</summary>
    public double Pivot(int state) => Row(state)[state];

    /// <summary>Replaces a column b by (−G)⁻¹ b.</summary>
    public void Solve(Span<double> column)
    {
        for (int k = 1; k < order; k++)
        {
            column[k] += Vectors.Dot(Row(k)[..k], column);
        }

        for (int k = order - 1; k >= 0; k--)
        {
            column[k] = (column[k] + Vectors.Dot(Row(k)[(k + 1)..], column[(k + 1)..])) / Pivot(k);
        }
    }

    /// <summary>Replaces a row b by b (−G)⁻¹.</summary>
    public void SolveRow(Span<double> row)
    {
        for (int k = 0; k < order; k++)
        {
            if (row[k] != 0)
            {
                row[k] /= Pivot(k);
                Vectors.AddScaled(row[(k + 1)..], row[k], Row(k)[(k + 1)..]);
            }
        }

        for (int k = order - 1; k > 0; k--)
        {
            Vectors.AddScaledToStart(row, row[k], Row(k)[..k]);
        }
    }

    /// <summary>(−G)⁻¹, by operations on whole rows, which skip the zeros of banded factors.</summary>
    public Matrix Inverse()
    {
        var inverse = Matrix.Identity(order);
        for (int k = 1; k < order; k++)
        {
            for (int j = 0; j < k; j++)
            {
                Vectors.AddScaledToStart(inverse.Row(k), Row(k)[j], inverse.Row(j)[..(j + 1)]);
            }
        }

        for (int k = order - 1; k >= 0; k--)
        {
            var row = inverse.Row(k);
            for (int j = k + 1; j < order; j++)
            {
                Vectors.AddScaledToStart(row, Row(k)[j], inverse.Row(j));
            }

            Vectors.Divide(row, Pivot(k));
        }

        return inverse;
    }

    private ReadOnlySpan<double> Row(int row) => _factors.Slice(row * order, order);
}
