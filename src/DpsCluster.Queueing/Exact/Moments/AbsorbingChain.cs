namespace DpsCluster.Queueing.Exact;

/// <summary>A Markov chain in continuous time that leaves its states for good, sooner or later.</summary>
internal sealed class AbsorbingChain
{
    /// <summary>What the Lyapunov sum leaves out is of the order of this number's square.</summary>
    private const double SurvivalIgnored = 1e-12;

    /// <param name="rates">The rates between different states. It becomes the generator: its diagonal is overwritten.</param>
    /// <param name="exits">The rate of absorption from each state.</param>
    public AbsorbingChain(SquareMatrix rates, double[] exits)
    {
        Generator = rates;
        Exits = exits;
        for (int i = 0; i < exits.Length; i++)
        {
            rates[i, i] = 0;
            double leaving = exits[i] + Vectors.Sum(rates.Row(i));
            rates[i, i] = -leaving;
            FastestRate = Math.Max(FastestRate, leaving);
        }
    }

    /// <summary>G.</summary>
    public SquareMatrix Generator { get; }

    /// <summary>−G1.</summary>
    public double[] Exits { get; }

    public double FastestRate { get; }

    /// <summary>
    /// The Y with GᵀY + YG = −C, for C ≥ 0, by Smith's doubling. With p the fastest rate, W = p (p − G)⁻¹ and
    /// P = 2W − 1 have no negative entry, and Y = Σ_n (Pⁿ)ᵀ (2/p) WᵀCW Pⁿ: a sum of positive terms.
    /// </summary>
    public SquareMatrix SolveLyapunov(SquareMatrix source, CancellationToken cancel)
    {
        int order = Exits.Length;
        SquareMatrix transposed = new(order), spare = new(order), term = new(order), sum = new(order);
        var resolvent = Resolvent(cancel);
        AddCongruent(2 / FastestRate, resolvent, source);

        double[] absorbed = Vectors.Scaled(2 / FastestRate, resolvent.Times(Exits));
        Vectors.AddScaled(resolvent.Values, 1, resolvent.Values);
        for (int i = 0; i < order; i++)
        {
            resolvent[i, i] -= 1;
        }

        for (var step = new ChainStep(resolvent, absorbed); step.Survival > SurvivalIgnored;)
        {
            cancel.ThrowIfCancellationRequested();
            AddCongruent(1, step.Moves, sum);
            (step, spare) = (step.Twice(spare), step.Moves);
        }

        return sum;

        void AddCongruent(double factor, SquareMatrix outer, SquareMatrix inner)
        {
            transposed.SetToTranspose(outer);
            spare.SetToProduct(transposed, inner);
            term.SetToProduct(spare, outer);
            Vectors.AddScaled(sum.Values, factor, term.Values);
        }
    }

    private SquareMatrix Resolvent(CancellationToken cancel)
    {
        var factors = new GthFactors(Generator.Copy().Values, Array.ConvertAll(Exits, exit => exit + FastestRate), cancel);
        var resolvent = new SquareMatrix(Exits.Length);
        for (int i = 0; i < Exits.Length; i++)
        {
            resolvent[i, i] = FastestRate;
            factors.SolveRow(resolvent.Row(i));
        }

        return resolvent;
    }
}
