namespace DpsCluster.Queueing.Exact;

/// <summary>Follows a sparse chain forward in time from a given start, by uniformization.</summary>
internal sealed class TransientSolver
{
    private readonly SparseChain _chain;
    private readonly double[] _stays, _endings;
    private readonly double _rate;
    private double[] _now, _next;
    private double _lost;

    /// <param name="endings">The rate at which the chain is absorbed in each state, as opposed to leaking.</param>
    /// <param name="missing">The probability that the start lacks.</param>
    public TransientSolver(SparseChain chain, double[] start, double[] endings, double missing)
    {
        double[] outflows = [.. chain.Outflows().Zip(endings, (moving, ending) => moving + ending)];
        (_chain, _now, _next, _lost) = (chain, [.. start], new double[start.Length], missing);
        (_rate, _endings) = (Math.Max(outflows.Max(), 1e-100), endings);
        _stays = Array.ConvertAll(outflows, outflow => (_rate - outflow) / _rate);
    }

    private double StepWork => _chain.Transitions + 4.0 * _chain.States;

    /// <summary>The probability that the chain has not been absorbed by a given time.</summary>
    public Uniformized Survival(CancellationToken cancel)
    {
        IEnumerator<ValueWithError> Terms()
        {
            for (double left = Vectors.Sum(_now); left > Uniformized.Nothing; left = Step())
            {
                yield return new ValueWithError(Math.Min(left, 1), _lost);
            }

            yield return new ValueWithError(0, _lost);
        }

        var direct = ByMatrixExponential(
            new double[_now.Length], (left, _, lost, _) => new ValueWithError(Math.Min(left, 1), lost + 1e-11 * left));
        return new Uniformized(_rate, StepWork, Terms(), direct, cancel);
    }

    /// <summary>The mean reward accumulated up to a given time.</summary>
    /// <param name="rewards">The reward per unit time in each state.</param>
    /// <param name="most">The greatest such reward outside the chain's states.</param>
    public Uniformized Reward(double[] rewards, double most, CancellationToken cancel)
    {
        IEnumerator<ValueWithError> Terms()
        {
            for (double sum = 0, error = 0; ; Step())
            {
                yield return new ValueWithError(sum / _rate, error / _rate);
                (sum, error) = (sum + Vectors.Dot(_now, rewards), error + _lost * most);
            }
        }

        var direct = ByMatrixExponential(
            rewards, (_, accumulated, lost, time) => new ValueWithError(accumulated, lost * most * time + 1e-11 * accumulated));
        return new Uniformized(_rate, StepWork, Terms(), direct, cancel);
    }

    /// <summary>The same where some states are passed through at once, for a reward of the time that they really take.</summary>
    public Uniformized Reward(double[] rewards, double most, Excursions excursions, CancellationToken cancel)
    {
        IEnumerator<ValueWithError> Terms()
        {
            for (double sum = 0, error = 0; ; Step())
            {
                var (time, lost) = excursions.Skip(_now);
                (sum, _lost) = (sum + time, _lost + lost);
                yield return new ValueWithError(sum, error + _lost * excursions.Longest);
                (sum, error) = (sum + Vectors.Dot(_now, rewards) / _rate, error + _lost * most / _rate);
            }
        }

        return new Uniformized(_rate, StepWork + excursions.Work, Terms(), direct: null, cancel);
    }

    /// <summary>The mean time before absorption, up to a given time.</summary>
    public Uniformized TimeSpent(CancellationToken cancel) => Reward([.. _now.Select(_ => 1.0)], 1, cancel);

    /// <summary>
    /// For a small chain, the matrix exponential by repeated squaring, which stiffness does not slow. Two more states collect
    /// the leaks and the reward, whose rates are scaled down until they do not disturb the rest.
    /// </summary>
    /// <param name="result">Of the probability left, the reward accumulated, the probability lost and the time.</param>
    private Func<double, ValueWithError>? ByMatrixExponential(
        double[] rewards, Func<double, double, double, double, ValueWithError> result)
    {
        int states = _chain.States, lost = states, accumulated = states + 1, order = states + 2;
        if (states > ChainCaps.BlockOrder)
        {
            return null;
        }

        double rewardScale = 1e-60 * _rate;
        double[] start = [.. _now, _lost, 0];
        var exponential = new Lazy<MatrixExponential>(() =>
        {
            double[] generator = new double[order * order];
            for (int i = 0; i < states; i++)
            {
                var row = generator.AsSpan(i * order, order);
                for (int e = _chain.Start[i]; e < _chain.Start[i + 1]; e++)
                {
                    row[_chain.Targets[e]] += _chain.Rates[e];
                }

                (row[lost], row[accumulated]) = (_chain.Leaks[i], rewardScale * rewards[i]);
                row[i] = -(Vectors.Sum(row) + _endings[i]);
            }

            return new MatrixExponential(generator, [.. _endings, 0, 0]);
        });
        return time =>
        {
            var probabilities = exponential.Value.At(start, time);
            double reward = probabilities[accumulated] / rewardScale;
            return result(Vectors.Sum(probabilities[..states]), reward, probabilities[lost], time);
        };
    }

    /// <summary>Takes one step, and gives the probability left.</summary>
    private double Step()
    {
        (double[] now, double[] next, double[] stays, double[] leaks) = (_now, _next, _stays, _chain.Leaks);
        int[] start = _chain.Start;
        double pace = 1 / _rate, lost = 0, dropped = 0;
        for (int i = 0; i < now.Length; i++)
        {
            if (now[i] > 1e-305)
            {
                next[i] += now[i] * stays[i];
                lost += now[i] * leaks[i];
                _chain.Push(start[i], start[i + 1], now[i] * pace, next);
            }
            else
            {
                dropped += now[i];
            }
        }

        Array.Clear(now);
        (_now, _next, _lost) = (next, now, _lost + lost * pace + dropped);
        return Vectors.Sum(next);
    }
}
