using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>
/// The moments of the time to leave a sub-generator T from each phase. Each pivot of the elimination is summed from the rates
/// out of its phase, so nothing is subtracted, and a pivot of 0 shows a phase that is never left.
/// </summary>
internal sealed class PhaseTimes
{
    private readonly int _order;

    /// <summary>The multipliers below the diagonal, the pivots on it and the remaining rates above it.</summary>
    private readonly double[] _factors;
    private readonly double[]?[] _moments = new double[5][];

    public PhaseTimes(double[] generator, double[] exitRates)
    {
        (_order, _factors) = (exitRates.Length, [.. generator]);
        double[] exits = [.. exitRates];
        for (int k = 0; k < _order; k++)
        {
            Span<double> pivotRow = Row(k);
            pivotRow[k] = exits[k];
            for (int j = k + 1; j < _order; j++)
            {
                pivotRow[k] += pivotRow[j];
            }

            if (pivotRow[k] == 0)
            {
                throw new ModelException(Invariant(
                    $"generator never lets a job finish from phase {k + 1}, but each phase must lead to a row with a sum below 0"));
            }

            for (int i = k + 1; i < _order; i++)
            {
                Span<double> row = Row(i);
                row[k] /= pivotRow[k];
                exits[i] += row[k] * exits[k];
                for (int j = k + 1; row[k] > 0 && j < _order; j++)
                {
                    row[j] += row[k] * pivotRow[j];
                }
            }
        }
    }

    /// <summary>k! (−T)^−k 1.</summary>
    public double[] Moments(int order) => order < _moments.Length ? _moments[order] ??= Solve(order) : Solve(order);

    private Span<double> Row(int phase) => _factors.AsSpan(phase * _order, _order);

    private double[] Solve(int order)
    {
        if (order == 0)
        {
            return [.. Enumerable.Repeat(1.0, _order)];
        }

        double[] times = Array.ConvertAll(Moments(order - 1), moment => order * moment);
        for (int i = 0; i < _order; i++)
        {
            for (int k = 0; k < i; k++)
            {
                times[i] += Row(i)[k] * times[k];
            }
        }

        for (int i = _order - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < _order; j++)
            {
                times[i] += Row(i)[j] * times[j];
            }

            times[i] /= Row(i)[i];
        }

        return times;
    }
}
