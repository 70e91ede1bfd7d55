using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// One step of an absorbing Markov chain. Repeated squaring doubles a row sum's rounding error each time, which would
/// drown a slow exit; so the chance of absorption is carried apart, and each row is scaled to agree with it.
/// </summary>
internal sealed class ChainStep
{
    /// <summary>Smaller chances are dropped: their products would be subnormal numbers, which are very slow.</summary>
    private const double Negligible = 1e-150;

    private readonly double[] _absorbed;

    /// <param name="moves">P, the chances of moving between the states.</param>
    /// <param name="absorbed">1 − P1, computed without that subtraction.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ChainStep(SquareMatrix moves, double[] absorbed)
    {
        Moves = moves;
        _absorbed = absorbed;
        for (int i = 0; i < absorbed.Length; i++)
        {
            var row = moves.Row(i);
            double sum = Vectors.Sum(row);
            double scale = absorbed[i] < 0.5 ? (1 - absorbed[i]) / sum : 1;
            foreach (ref double chance in row)
            {
                chance = chance < Negligible ? 0 : chance * scale;
            }

            Survival = Math.Max(Survival, sum);
        }
    }

    public SquareMatrix Moves { get; }

    /// <summary>The greatest chance, over the states, of outlasting the step.</summary>
    public double Survival { get; }

    /// <summary>Two of these steps as one, whose moves are written to the given matrix.</summary>
    public ChainStep Twice(SquareMatrix space)
    {
        double[] absorbed = Moves.Times(_absorbed);
        Vectors.AddScaled(absorbed, 1, _absorbed);
        space.SetToProduct(Moves, Moves);
        return new ChainStep(space, absorbed);
    }
}
