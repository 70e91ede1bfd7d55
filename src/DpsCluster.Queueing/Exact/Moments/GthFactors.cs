namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The LU factors of −G, for a Markov chain with sub-generator G, by the Grassmann-Taksar-Heyman rule: each pivot is
/// a sum of rates. Nothing is subtracted, so every entry of a solution keeps its digits however near to singular G is.
/// </summary>
internal readonly ref struct GthFactors
{
    private readonly Span<double> _factors;
    private readonly int _order;

    /// <param name="rates">G, row by row; its diagonal is ignored. The factors take its place.</param>
    /// <param name="exits">−G1, which is overwritten.</param>
    public GthFactors(Span<double> rates, Span<double> exits, CancellationToken cancel)
    {
        _factors = rates;
        _order = exits.Length;
        for (int k = 0; k < _order; k++)
        {
            cancel.ThrowIfCancellationRequested();
            var onward = Row(k)[(k + 1)..];
            double pivot = Row(k)[k] = exits[k] + Vectors.Sum(onward);
            for (int i = k + 1; i < _order; i++)
            {
                var row = Row(i);
                if (row[k] != 0)
                {
                    row[k] /= pivot;
                    exits[i] += row[k] * exits[k];
                    Vectors.AddScaled(row[(k + 1)..], row[k], onward);
                }
            }
        }
    }

    /// <summary>Replaces a column b by (−G)⁻¹ b.</summary>
    public void Solve(Span<double> column)
    {
        for (int k = 1; k < _order; k++)
        {
            column[k] += Vectors.Dot(Row(k)[..k], column);
        }

        for (int k = _order - 1; k >= 0; k--)
        {
            column[k] = (column[k] + Vectors.Dot(Row(k)[(k + 1)..], column[(k + 1)..])) / Row(k)[k];
        }
    }

    /// <summary>Replaces a row b by b (−G)⁻¹.</summary>
    public void SolveRow(Span<double> row)
    {
        for (int k = 0; k < _order; k++)
        {
            if (row[k] != 0)
            {
                row[k] /= Row(k)[k];
                Vectors.AddScaled(row[(k + 1)..], row[k], Row(k)[(k + 1)..]);
            }
        }

        for (int k = _order - 1; k > 0; k--)
        {
            Vectors.AddScaled(row[..k], row[k], Row(k));
        }
    }

    private Span<double> Row(int row) => _factors.Slice(row * _order, _order);
}
