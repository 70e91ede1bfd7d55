namespace DpsCluster.Queueing;

/// <summary>
/// α e^(Tx) for a sub-generator T: uniformization for the fraction of a step, and repeated squaring for the whole steps.
/// It only adds and multiplies positive numbers, so a tail of 1e-300 keeps its digits. It may be used from many threads.
/// </summary>
internal sealed class MatrixExponential
{
    private readonly int _order;
    private readonly double _rate;

    /// <summary>The positive entries of P = I + T / rate, with the absorbing state numbered last.</summary>
    private readonly (int From, int To, double Probability)[] _jumps;
    private readonly Lazy<TransitionMatrix> _oneStep;

    /// <param name="generator">T, row by row.</param>
    /// <param name="exitRates">−T1.</param>
    public MatrixExponential(double[] generator, double[] exitRates)
    {
        (_order, _rate) = (exitRates.Length, -generator.Min());
        List<(int From, int To, double Probability)> jumps = [(_order, _order, 1)];
        for (int from = 0; from < _order; from++)
        {
            jumps.Add((from, _order, exitRates[from] / _rate));
            for (int to = 0; to < _order; to++)
            {
                jumps.Add((from, to, (generator[from * _order + to] + (from == to ? _rate : 0)) / _rate));
            }
        }

        _jumps = [.. jumps.Where(jump => jump.Probability > 0)];
        _oneStep = new(OneStep);
    }

    /// <summary>The probability of each state at a time.</summary>
    public ReadOnlySpan<double> At(ReadOnlySpan<double> initial, double time)
    {
        double position = Math.Clamp(time * _rate, 0, double.MaxValue), steps = Math.Floor(position);
        var probabilities = Matrix.Of(1, _order, WithinStep([.. initial, 0], position - steps).AsSpan(0, _order));
        for (TransitionMatrix? power = null; steps > 0; steps = Math.Floor(steps / 2))
        {
            power = power?.Squared ?? _oneStep.Value;
            if (power.Survival == 0)
            {
                return new double[_order];
            }

            probabilities = steps % 2 == 1 ? probabilities * power.Moves : probabilities;
        }

        return probabilities.Values;
    }

    private TransitionMatrix OneStep()
    {
        Matrix moves = new(_order), absorbed = new(_order, 1);
        for (int from = 0; from < _order; from++)
        {
            double[] start = new double[_order + 1];
            start[from] = 1;
            double[] end = WithinStep(start, 1);
            end.AsSpan(0, _order).CopyTo(moves.Row(from));
            absorbed[from, 0] = end[_order];
        }

        return new TransitionMatrix(moves, absorbed, negligible: 0);
    }

    /// <summary>Σ e^−f f^n / n! · v Pⁿ for a fraction f of a step, until every entry has converged. Overwrites v.</summary>
    private double[] WithinStep(double[] term, double fraction)
    {
        double[] sum = [.. term], next = new double[term.Length];
        for (int n = 1, changing = 1; changing > 0; n++)
        {
            Array.Clear(next);
            foreach ((int from, int to, double probability) in _jumps)
            {
                next[to] += term[from] * probability;
            }

            changing = 0;
            for (int i = 0; i < term.Length; i++)
            {
                term[i] = next[i] * (fraction / n);
                sum[i] += term[i];
                changing += term[i] > 1e-18 * sum[i] ? 1 : 0;
            }
        }

        return Vectors.Scaled(Math.Exp(-fraction), sum);
    }
}
