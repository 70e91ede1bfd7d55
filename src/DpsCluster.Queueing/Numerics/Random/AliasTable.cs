using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>Picks an index with given probabilities in constant time, from one uniform variate.</summary>
internal sealed class AliasTable
{
    /// <summary>Column i keeps the variates that fall below i + Keep, and passes the others to i + Jump.</summary>
    private readonly (double Keep, int Jump)[] _columns;
    private readonly double _width;

    /// <param name="weights">Proportional to the probabilities.</param>
    public AliasTable(double[] weights)
    {
        _width = weights.Length;
        double height = weights.Length / weights.Sum();
        _columns = Array.ConvertAll(weights, weight => (weight * height, 0));
        Stack<int> low = new(), high = new();
        for (int i = 0; i < _columns.Length; i++)
        {
            (_columns[i].Keep < 1 ? low : high).Push(i);
        }

        while (low.Count > 0 && high.TryPop(out int donor))
        {
            int filled = low.Pop();
            _columns[filled].Jump = donor - filled;
            _columns[donor].Keep -= 1 - _columns[filled].Keep;
            (_columns[donor].Keep < 1 ? low : high).Push(donor);
        }
    }

    /// <param name="uniform">On the open interval (0, 1).</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(double uniform)
    {
        double position = uniform * _width;
        int column = double.ConvertToIntegerNative<int>(position);
        (double keep, int jump) = _columns[column];

        // A product, since a branch here would be mispredicted half the time.
        return column + jump * (position - Math.Floor(position) >= keep ? 1 : 0);
    }
}
