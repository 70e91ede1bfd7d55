namespace DpsCluster.Queueing.Exact;

/// <summary>The stationary vector of a chain whose leaks lead to state 0, with every entry accurate relative to itself.</summary>
internal static class Stationary
{
    /// <summary>The iteration ends when a cycle changes no probability by more than this fraction.</summary>
    private const double Settled = 1e-12;

    /// <summary>The iteration raises probabilities to the first of these; those below the second need not converge.</summary>
    private const double Floor = 1e-302, LeastSettled = 1e-288;

    /// <summary>A bound on the error that this makes in the probability of any event.</summary>
    private const double Unresolved = 1e-280;

    private const int Sweeps = 3;
    private const int MostCycles = 400;

    /// <summary>Eliminates a narrow chain, and iterates on a wide one.</summary>
    /// <param name="guess">The logarithms of the probabilities, roughly; they are overwritten.</param>
    public static (double[] Probabilities, double Error) Of(
        SparseChain chain, StateSpace space, double[] guess, CancellationToken cancel)
    {
        var elimination = new Elimination(chain);
        bool isCheap = elimination.Fits && elimination.Work <= 40 * CycleWork(chain);
        double[]? probabilities = isCheap ? null : Iterate(chain, space, guess, cancel);
        double error = probabilities is null ? 0 : Unresolved;
        probabilities ??= elimination.Fits && elimination.Work <= 10 * ChainCaps.Work ? elimination.Solve(cancel) : null;
        return probabilities is not null && Array.TrueForAll(probabilities, double.IsFinite)
            ? (probabilities, error)
            : throw new ChainTooLargeException("the Markov chain did not settle within its cap on work; use simulation");
    }

    /// <summary>
    /// Cycles of Gauss-Seidel sweeps and a coarse correction, mixed in the logarithms of the probabilities; null if they
    /// do not settle.
    /// </summary>
    public static double[]? Iterate(SparseChain chain, StateSpace space, double[] logs, CancellationToken cancel)
    {
        int states = chain.States;
        var lumping = Lumping.Within(CycleWork(chain), chain, space, cancel);
        var mixer = new AndersonMixer(states);
        double[] outflows = chain.Outflows(), fromBelow = new double[states], fromAbove = new double[states];
        double[] next = new double[states];
        int[] unreachable = chain.Unreachable();
        double cycles = Math.Min(MostCycles, ChainCaps.Work / Sweeps / chain.Transitions), least = double.PositiveInfinity;
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            for (int i = 0; i < states; i++)
            {
                next[i] = Math.Clamp(Math.Exp(logs[i]), Floor, 1e10);
            }

            // Left alone, states that a truncation has cut off would drain for hundreds of cycles.
            Array.ForEach(unreachable, state => next[state] = Floor);
            lumping.Rebalance(next, cancel);
            Relax(chain, outflows, fromBelow, fromAbove, next);
            double largest = 0, squares = 0;
            for (int i = 0; i < states; i++)
            {
                bool counts = next[i] > LeastSettled;
                next[i] = Math.Log(Math.Max(next[i], Floor));
                logs[i] = counts ? logs[i] : next[i];
                double change = Math.Abs(next[i] - logs[i]);
                (largest, squares) = (Math.Max(largest, change / (1 - logs[i] / 100)), squares + change * change);
            }

            if (largest <= Settled && cycle > 0)
            {
                return Array.ConvertAll(next, log => Math.Exp(log) is var p && p > 2 * Floor ? p : 0);
            }

            // Mixing assumes that the cycle is nearly linear, and starts afresh when it has done harm.
            if (squares > 0.01 * states || squares > 100 * least)
            {
                mixer.Forget();
                least = double.PositiveInfinity;
            }

            least = Math.Min(least, squares);
            mixer.Mix(logs, next);
        }

        return null;
    }

    /// <summary>The multiplications of an elimination that take about as long as one cycle.</summary>
    private static double CycleWork(SparseChain chain) => 30.0 * chain.Transitions + 300.0 * chain.States;

    /// <summary>Sets each state's probability to balance its inflow, up the states and down again, a few times.</summary>
    private static void Relax(
        SparseChain chain, double[] outflows, double[] fromBelow, double[] fromAbove, double[] probabilities)
    {
        int states = chain.States;
        double restarts = 0;
        Array.Clear(fromAbove);
        for (int i = 0; i < states; i++)
        {
            chain.Push(chain.Start[i], chain.Middle[i], probabilities[i], fromAbove);
            restarts += probabilities[i] * chain.Leaks[i];
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            fromBelow[0] = restarts;
            for (int i = 0; i < states; i++)
            {
                chain.Push(chain.Middle[i], chain.Start[i + 1], (fromBelow[i] + fromAbove[i]) / outflows[i], fromBelow);
                fromAbove[i] = 0;
            }

            restarts = 0;
            for (int i = states - 1; i >= 0; i--)
            {
                probabilities[i] = (fromBelow[i] + fromAbove[i]) / outflows[i];
                chain.Push(chain.Start[i], chain.Middle[i], probabilities[i], fromAbove);
                restarts += probabilities[i] * chain.Leaks[i];
                fromBelow[i] = 0;
            }
        }
    }
}
