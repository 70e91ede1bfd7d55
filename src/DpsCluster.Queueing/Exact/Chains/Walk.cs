namespace DpsCluster.Queueing.Exact;

/// <summary>Follows a sparse chain forward in time from a given start, by uniformization.</summary>
internal sealed class Walk
{
    private readonly SparseChain _chain;
    private readonly double[] _stays, _endings;
    private readonly double _rate;
    private double[] _now, _next;
    private double _lost;

    /// <param name="endings">The rate at which the walk ends properly in each state, as opposed to leaking.</param>
    /// <param name="missing">The probability that the start lacks.</param>
    public Walk(SparseChain chain, double[] start, double[] endings, double missing)
    {
        double[] outflows = [.. chain.Outflows().Zip(endings, (moving, ending) => moving + ending)];
        (_chain, _now, _next, _lost) = (chain, [.. start], new double[start.Length], missing);
        (_rate, _endings) = (Math.Max(outflows.Max(), 1e-100), endings);
        _stays = Array.ConvertAll(outflows, outflow => (_rate - outflow) / _rate);
    }

    private double StepWork => _chain.Transitions + 4.0 * _chain.States;

    /// <summary>The chance that the walk has not ended by a given time.</summary>
    public Uniformized Survival(CancellationToken cancel)
    {
        IEnumerator<Bounded> Terms()
        {
            for (double left = Vectors.Sum(_now); left > Uniformized.Nothing; left = Step())
            {
                yield return new Bounded(Math.Min(left, 1), _lost);
            }

            yield return new Bounded(0, _lost);
        }

        var leap = Leap(new double[_now.Length], (left, _, lost, _) => new Bounded(Math.Min(left, 1), lost + 1e-11 * left));
        return new Uniformized(_rate, StepWork, Terms(), leap, cancel);
    }

    /// <summary>The mean reward gathered up to a given time.</summary>
    /// <param name="rewards">The reward per unit time in each state.</param>
    /// <param name="most">The greatest such reward outside the chain's states.</param>
    public Uniformized Reward(double[] rewards, double most, CancellationToken cancel)
    {
        IEnumerator<Bounded> Terms()
        {
            for (double sum = 0, error = 0; ; Step())
            {
                yield return new Bounded(sum / _rate, error / _rate);
                (sum, error) = (sum + Vectors.Dot(_now, rewards), error + _lost * most);
            }
        }

        var leap = Leap(rewards, (_, gathered, lost, time) => new Bounded(gathered, lost * most * time + 1e-11 * gathered));
        return new Uniformized(_rate, StepWork, Terms(), leap, cancel);
    }

    /// <summary>The mean time for which the walk has lasted, up to a given time.</summary>
    public Uniformized TimeSpent(CancellationToken cancel) => Reward([.. _now.Select(_ => 1.0)], 1, cancel);

    /// <summary>
    /// For a small chain, the matrix exponential by repeated squaring, which stiffness does not slow. Two more states collect
    /// the leaks and the reward, the latter at rates too small to disturb the rest.
    /// </summary>
    /// <param name="result">Of the probability left, the reward gathered, the probability lost and the time.</param>
    private Func<double, Bounded>? Leap(double[] rewards, Func<double, double, double, double, Bounded> result)
    {
        int states = _chain.States, lost = states, gathered = states + 1, order = states + 2;
        if (states > ChainCaps.BlockOrder)
        {
            return null;
        }

        double faint = 1e-60 * _rate;
        double[] start = [.. _now, _lost, 0];
        var flow = new Lazy<PhaseFlow>(() =>
        {
            double[] generator = new double[order * order];
            for (int i = 0; i < states; i++)
            {
                var row = generator.AsSpan(i * order, order);
                for (int e = _chain.Start[i]; e < _chain.Start[i + 1]; e++)
                {
                    row[_chain.Targets[e]] += _chain.Rates[e];
                }

                (row[lost], row[gathered]) = (_chain.Leaks[i], faint * rewards[i]);
                row[i] = -(Vectors.Sum(row) + _endings[i]);
            }

            return new PhaseFlow(generator, [.. _endings, 0, 0]);
        });
        return time =>
        {
            var chances = flow.Value.At(start, time);
            return result(Vectors.Sum(chances[..states]), chances[gathered] / faint, chances[lost], time);
        };
    }

    /// <summary>Takes one step, and gives the probability left.</summary>
    private double Step()
    {
        (double[] now, double[] next, double[] stays, double[] leaks) = (_now, _next, _stays, _chain.Leaks);
        int[] start = _chain.Start;
        double pace = 1 / _rate, lost = 0;
        for (int i = 0; i < now.Length; i++)
        {
            if (now[i] > 1e-305)
            {
                next[i] += now[i] * stays[i];
                lost += now[i] * leaks[i];
                _chain.Push(start[i], start[i + 1], now[i] * pace, next);
            }
        }

        Array.Clear(now);
        (_now, _next, _lost) = (next, now, _lost + lost * pace);
        return Vectors.Sum(next);
    }
}
