namespace DpsCluster.Queueing.Exact;

/// <summary>The transitions of a Markov chain, written state by state. A state may also leak: leave the chain's states.</summary>
/// <param name="mostTransitions">An upper bound; the part of it that stays unused takes no memory.</param>
internal sealed class SparseChain(int states, double mostTransitions)
{
    private int _written, _transitions;

    public int States => states;

    public int Transitions => _transitions;

    /// <summary>Where each state's transitions start, and then where the last state's end.</summary>
    public int[] Start { get; } = new int[states + 1];

    /// <summary>Where each state's transitions to lower-numbered states end and those to higher ones start.</summary>
    public int[] Middle { get; } = new int[states];

    public int[] Targets { get; } = GC.AllocateUninitializedArray<int>((int)Math.Min(mostTransitions, ChainCaps.Transitions));

    public double[] Rates { get; } = GC.AllocateUninitializedArray<double>((int)Math.Min(mostTransitions, ChainCaps.Transitions));

    public double[] Leaks { get; } = new double[states];

    /// <summary>Adds a transition from the state being written; a target below 0 is a leak.</summary>
    public void Add(int target, double rate)
    {
        if (target < 0)
        {
            Leaks[_written] += rate;
        }
        else if (rate > 0 && target != _written)
        {
            int place = _transitions < Targets.Length ? _transitions++ : throw ChainCaps.Exceeded("transitions", Targets.Length);
            if (target < _written)
            {
                (Targets[place], Rates[place]) = (Targets[Middle[_written]], Rates[Middle[_written]]);
                place = Middle[_written]++;
            }

            (Targets[place], Rates[place]) = (target, rate);
        }
    }

    /// <summary>Goes on to the next state.</summary>
    public void EndState()
    {
        Start[++_written] = _transitions;
        if (_written < states)
        {
            Middle[_written] = _transitions;
        }
    }

    /// <summary>The total rate out of each state, leaks included.</summary>
    public double[] Outflows() =>
        [.. Leaks.Select((leak, i) => leak + Vectors.Sum(Rates.AsSpan(Start[i], Start[i + 1] - Start[i])))];

    /// <summary>The states to which no path leads from state 0.</summary>
    public int[] Unreachable()
    {
        bool[] seen = new bool[states];
        Stack<int> open = new([0]);
        seen[0] = true;
        while (open.TryPop(out int state))
        {
            for (int e = Start[state]; e < Start[state + 1]; e++)
            {
                if (!seen[Targets[e]])
                {
                    seen[Targets[e]] = true;
                    open.Push(Targets[e]);
                }
            }
        }

        return [.. Enumerable.Range(0, states).Where(state => !seen[state])];
    }

    /// <summary>Adds an amount times the rates of a range of transitions to their targets.</summary>
    public void Push(int from, int to, double amount, double[] inflows)
    {
        ReadOnlySpan<int> targets = Targets.AsSpan(from, to - from);
        ReadOnlySpan<double> rates = Rates.AsSpan(from, targets.Length);
        for (int e = 0; e < targets.Length; e++)
        {
            inflows[targets[e]] += amount * rates[e];
        }
    }
}
