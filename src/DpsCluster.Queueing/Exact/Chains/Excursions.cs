namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The states in which a tagged job gets no service. On the clock of its service they take no time, so whatever enters them is
/// sent on at once to where it comes out, and the real time that this takes is solved for.
/// </summary>
internal sealed class Excursions
{
    private readonly SparseChain _chain;
    private readonly (int[] States, BandFactors Factors)[] _blocks;
    private readonly double[] _times;

    /// <param name="blocks">The starved states in groups, each in a banded order. No move leads to an earlier group.</param>
    /// <param name="longest">About the longest wait that may follow a leak.</param>
    public Excursions(SparseChain chain, IEnumerable<int[]> blocks, double longest, CancellationToken cancel)
    {
        (_chain, Longest) = (chain, longest);
        int[] places = new int[chain.States];
        Array.Fill(places, -1);
        _blocks = [.. blocks.Select(states => (states, Factor(states, places, cancel)))];
        _times = new double[_blocks.Max(block => block.States.Length)];
    }

    public double Longest { get; }

    /// <summary>About the multiplications in one <see cref="Skip"/>.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// Empties the starved states, and gives the mean time spent in them and the probability that leaks meanwhile.
    /// </summary>
    public (double Time, double Lost) Skip(double[] probabilities)
    {
        double time = 0, lost = 0;
        foreach (var (states, factors) in _blocks)
        {
            for (int i = 0; i < states.Length; i++)
            {
                // Subnormal numbers are very slow.
                _times[i] = probabilities[states[i]] is > 1e-200 and var entering ? entering : 0;
            }

            factors.SolveRow(_times);
            for (int i = 0; i < states.Length; i++)
            {
                (time, lost) = (time + _times[i], lost + _times[i] * _chain.Leaks[states[i]]);
                _chain.Push(_chain.Start[states[i]], _chain.Start[states[i] + 1], _times[i], probabilities);
            }

            foreach (int state in states)
            {
                probabilities[state] = 0;
            }
        }

        return (time, lost);
    }

    /// <param name="places">Scratch, −1 for every state.</param>
    private BandFactors Factor(int[] states, int[] places, CancellationToken cancel)
    {
        foreach (var (i, state) in states.Index())
        {
            places[state] = i;
        }

        (int From, int To, double Rate)[] moves =
        [
            .. from i in Enumerable.Range(0, states.Length)
               from e in Enumerable.Range(_chain.Start[states[i]], _chain.Start[states[i] + 1] - _chain.Start[states[i]])
               select (i, places[_chain.Targets[e]], _chain.Rates[e]),
        ];
        int[] steps = [0, .. moves.Where(move => move.To >= 0).Select(move => move.To - move.From)];
        Work += states.Length * (steps.Max() - steps.Min() + 1.0) + moves.Length;
        if (Work > ChainCaps.Factors)
        {
            throw ChainCaps.Exceeded("numbers to follow a job that gets no service", ChainCaps.Factors);
        }

        var factors = new BandFactors(states.Length, -steps.Min(), steps.Max());
        double[] exits = Array.ConvertAll(states, state => _chain.Leaks[state]);
        foreach (var (from, to, rate) in moves)
        {
            (to < 0 ? ref exits[from] : ref factors[from, to]) += rate;
        }

        factors.Factor(exits, cancel);
        Array.ForEach(states, state => places[state] = -1);
        return factors;
    }
}
