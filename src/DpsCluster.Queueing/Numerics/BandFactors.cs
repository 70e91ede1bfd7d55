namespace DpsCluster.Queueing;

/// <summary><see cref="GthFactors"/> for a chain whose moves stay within a band about the diagonal.</summary>
internal sealed class BandFactors(int order, int below, int above)
{
    private readonly double[] _band = new double[order * (below + 1 + above)];

    /// <summary>The rate from one state to another, to be set before <see cref="Factor"/>.</summary>
    public ref double this[int from, int to] => ref _band[from * (below + above) + below + to];

    /// <param name="exits">The rate of leaving the states from each, which is overwritten.</param>
    public void Factor(double[] exits, CancellationToken cancel)
    {
        for (int k = 0; k < order; k++)
        {
            cancel.ThrowIfCancellationRequested();
            var onward = Part(k, k + 1, Math.Min(above, order - k - 1));
            double pivot = this[k, k] = exits[k] + Vectors.Sum(onward);
            for (int i = k + 1; i <= Math.Min(k + below, order - 1); i++)
            {
                double share = this[i, k] /= pivot;
                exits[i] += share * exits[k];
                Vectors.AddScaledToStart(Part(i, k + 1, onward.Length), share, onward);
            }
        }
    }

    /// <summary>Replaces the probabilities of entering each state by the mean times spent in each.</summary>
    public void SolveRow(Span<double> row)
    {
        for (int k = 0; k < order; k++)
        {
            Vectors.AddScaledToStart(row[(k + 1)..], row[k] /= this[k, k], Part(k, k + 1, Math.Min(above, order - k - 1)));
        }

        for (int k = order - 1; k > 0; k--)
        {
            int first = Math.Max(0, k - below);
            Vectors.AddScaledToStart(row[first..], row[k], Part(k, first, k - first));
        }
    }

    private Span<double> Part(int row, int column, int length) => _band.AsSpan(row * (below + above) + below + column, length);
}
