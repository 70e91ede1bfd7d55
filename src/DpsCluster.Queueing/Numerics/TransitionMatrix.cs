using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>
/// One step of an absorbing Markov chain. Each squaring doubles the rounding error of a diagonal entry near 1, which would
/// swamp a slow rate. So the probability of absorption is kept too, and such an entry is recomputed from the rest of its row.
/// </summary>
internal sealed class TransitionMatrix
{
    private readonly Matrix _absorbed;
    private readonly double _negligible;

    /// <param name="moves">P, the transition probabilities. Its rows are normalised in place.</param>
    /// <param name="absorbed">The column 1 − P1, computed without that subtraction.</param>
    /// <param name="negligible">Smaller entries are set to 0, here and in every power.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionMatrix(Matrix moves, Matrix absorbed, double negligible)
    {
        (Moves, _absorbed, _negligible) = (moves, absorbed, negligible);
        for (int i = 0; i < moves.Rows; i++)
        {
            var row = moves.Row(i);
            double surviving = Vectors.Sum(row), total = surviving + absorbed[i, 0];
            Vectors.Divide(row, total, negligible);
            absorbed[i, 0] /= total;
            if (row[i] > 0.5)
            {
                row[i] = 0;
                row[i] = 1 - (Vectors.Sum(row) + absorbed[i, 0]);
            }

            Survival = Math.Max(Survival, surviving);
        }
    }

    public Matrix Moves { get; }

    /// <summary>The greatest probability, over the states, of not being absorbed in the step.</summary>
    public double Survival { get; }

    /// <summary>Two of these steps as one, computed on first use.</summary>
    public TransitionMatrix Squared => field ??= Survival == 0 ? this : SquareInto(new Matrix(Moves.Rows));

    /// <summary>Two of these steps as one, whose moves overwrite the given matrix.</summary>
    public TransitionMatrix SquareInto(Matrix space)
    {
        space.SetToProduct(Moves, Moves);
        return new TransitionMatrix(space, Moves * _absorbed + _absorbed, _negligible);
    }
}
