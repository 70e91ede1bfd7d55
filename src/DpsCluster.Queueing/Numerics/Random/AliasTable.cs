using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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

    /// <summary>The same for a block of variates. A table of a few columns is compared with all of them, in vectors.</summary>
    [MethodImpl(Compile.Hot)]
    public void PickAll(ReadOnlySpan<double> uniforms, Span<int> picks)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(Vector.IsHardwareAccelerated && _width <= 4 ? uniforms : []);
        var wholes = MemoryMarshal.Cast<int, Vector<int>>(picks)[..(vectors.Length / 2)];
        wholes.Clear();
        for (int column = 0; column < _columns.Length && !wholes.IsEmpty; column++)
        {
            Vector<double> start = new(column), keep = new(_columns[column].Keep), width = new(_width);
            Vector<int> kept = new(column), passed = new(column + _columns[column].Jump);
            for (int i = 0; i < wholes.Length; i++)
            {
                Vector<double> first = vectors[2 * i] * width - start, second = vectors[2 * i + 1] * width - start;
                var pick = Vector.ConditionalSelect(AtLeast(first, second, keep), passed, kept);
                wholes[i] = Vector.ConditionalSelect(AtLeast(first, second, default), pick, wholes[i]);
            }
        }

        for (int i = wholes.Length * Vector<int>.Count; i < uniforms.Length; i++)
        {
            picks[i] = Pick(uniforms[i]);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<int> AtLeast(Vector<double> first, Vector<double> second, Vector<double> limit) =>
        Vector.Narrow(Vector.GreaterThanOrEqual(first, limit), Vector.GreaterThanOrEqual(second, limit));
}
