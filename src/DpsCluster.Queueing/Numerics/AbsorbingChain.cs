namespace DpsCluster.Queueing;

/// <summary>A Markov chain in continuous time that is absorbed with probability 1.</summary>
internal sealed class AbsorbingChain
{
    /// <summary>What the Lyapunov sum leaves out is of the order of this number's square.</summary>
    private const double SurvivalIgnored = 1e-12;

    /// <param name="rates">The rates between different states. It becomes the generator: its diagonal is overwritten.</param>
    /// <param name="exits">The rate of absorption from each state.</param>
    public AbsorbingChain(Matrix rates, double[] exits)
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
    public Matrix Generator { get; }

    /// <summary>−G1.</summary>
    public double[] Exits { get; }

    public double FastestRate { get; }

    /// <summary>A step for computing moments. It drops entries whose products would be subnormal, which is very slow.</summary>
    public static TransitionMatrix StepOf(Matrix moves, double[] absorbed) =>
        new(moves, Matrix.Of(absorbed.Length, 1, absorbed), negligible: 1e-150);

    /// <summary>
    /// The Y with GᵀY + YG = −C, for C ≥ 0, by Smith's doubling. With p the fastest rate, W = p (p − G)⁻¹ and
    /// P = 2W − 1 have no negative entry, and Y = Σ_n (Pⁿ)ᵀ (2/p) WᵀCW Pⁿ: a sum of positive terms.
    /// </summary>
    public Matrix SolveLyapunov(Matrix source, CancellationToken cancel)
    {
        int order = Exits.Length;
        Matrix transposed = new(order), spare = new(order), term = new(order), sum = new(order);
        var resolvent = Generator.FundamentalMatrix([.. Exits.Select(exit => exit + FastestRate)], cancel);
        Vectors.Divide(resolvent.Values, 1 / FastestRate);
        AddCongruent(2 / FastestRate, resolvent, source);

        double[] absorbed = Vectors.Scaled(2 / FastestRate, resolvent.Times(Exits));
        Vectors.AddScaled(resolvent.Values, 1, resolvent.Values);
        for (var step = StepOf(resolvent.AddToDiagonal(-1), absorbed); step.Survival > SurvivalIgnored;)
        {
            cancel.ThrowIfCancellationRequested();
            AddCongruent(1, step.Moves, sum);
            (step, spare) = (step.SquareInto(spare), step.Moves);
        }

        return sum;

        void AddCongruent(double factor, Matrix outer, Matrix inner)
        {
            transposed.SetToTranspose(outer);
            spare.SetToProduct(transposed, inner);
            term.SetToProduct(spare, outer);
            Vectors.AddScaled(sum.Values, factor, term.Values);
        }
    }
}
