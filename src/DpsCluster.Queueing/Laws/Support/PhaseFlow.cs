using DpsCluster.Queueing.Exact;

namespace DpsCluster.Queueing;

/// <summary>
/// Computes α e^(Tx) for a sub-generator T, by uniformisation over less than one step and cached squares for the whole steps.
/// It adds and multiplies positive numbers, so a tail of 1e-300 keeps its digits; <see cref="ChainStep"/> drops it for speed.
/// </summary>
internal sealed class PhaseFlow
{
    /// <summary>The phases and, last, the absorbing state.</summary>
    private readonly int _states;
    private readonly double _rate;
    private readonly (int From, int To, double Chance)[] _jumps;
    private readonly Lazy<Square> _oneStep;

    public PhaseFlow(double[] generator, double[] exitRates)
    {
        int order = exitRates.Length;
        (_states, _rate) = (order + 1, -generator.Min());
        List<(int From, int To, double Chance)> jumps = [(order, order, 1)];
        for (int from = 0; from < order; from++)
        {
            jumps.Add((from, order, exitRates[from] / _rate));
            for (int to = 0; to < order; to++)
            {
                jumps.Add((from, to, (generator[from * order + to] + (from == to ? _rate : 0)) / _rate));
            }
        }

        _jumps = [.. jumps.Where(jump => jump.Chance > 0)];
        _oneStep = new(() => new Square([.. Enumerable.Range(0, _states).Select(from => WithinStep(Unit(from), 1))]));
    }

    /// <summary>The chance of being in each phase at a time.</summary>
    public ReadOnlySpan<double> At(ReadOnlySpan<double> initial, double time)
    {
        double position = Math.Clamp(time * _rate, 0, double.MaxValue), steps = Math.Floor(position);
        double[] chances = WithinStep([.. initial, 0], position - steps);
        for (Square? square = null; steps > 0; steps = Math.Floor(steps / 2))
        {
            square = square?.Next ?? _oneStep.Value;
            if (square.AbsorbsAll)
            {
                return new double[initial.Length];
            }

            chances = steps % 2 == 1 ? square.Apply(chances) : chances;
        }

        return chances.AsSpan(0, initial.Length);
    }

    private double[] Unit(int state)
    {
        double[] unit = new double[_states];
        unit[state] = 1;
        return unit;
    }

    /// <summary>Σ e^−f f^n / n! · v Pⁿ for a fraction f of a step, with P = I + T / rate. Overwrites v.</summary>
    private double[] WithinStep(double[] term, double fraction)
    {
        double[] sum = [.. term], next = new double[_states];
        for (int n = 1, matters = 1; matters > 0; n++)
        {
            Array.Clear(next);
            foreach ((int from, int to, double chance) in _jumps)
            {
                next[to] += term[from] * chance;
            }

            matters = 0;
            for (int i = 0; i < _states; i++)
            {
                term[i] = next[i] * (fraction / n);
                sum[i] += term[i];
                matters += term[i] > 1e-18 * sum[i] ? 1 : 0;
            }
        }

        double none = Math.Exp(-fraction);
        return Array.ConvertAll(sum, value => value * none);
    }

    /// <summary>The transition matrix over a power of two of steps.</summary>
    private sealed class Square
    {
        private readonly double[][] _rows;

        public Square(double[][] rows)
        {
            // A slow phase's rate is in what leaves it, not in a diagonal entry near 1 whose rounding each squaring doubles.
            foreach ((int from, double[] row) in rows.Index())
            {
                double total = row.Sum();
                for (int to = 0; to < row.Length; to++)
                {
                    row[to] /= total;
                }

                row[from] = row[from] > 0.5 ? 1 - row.Where((_, to) => to != from).Sum() : row[from];
            }

            _rows = rows;
            AbsorbsAll = rows.All(row => !row.AsSpan(..^1).ContainsAnyExcept(0));
        }

        public bool AbsorbsAll { get; }

        public Square Next => field ??= new Square(Array.ConvertAll(_rows, Apply));

        public double[] Apply(double[] chances)
        {
            double[] result = new double[chances.Length];
            for (int from = 0; from < chances.Length; from++)
            {
                if (chances[from] > 0)
                {
                    Vectors.AddScaled(result, chances[from], _rows[from]);
                }
            }

            return result;
        }
    }
}
