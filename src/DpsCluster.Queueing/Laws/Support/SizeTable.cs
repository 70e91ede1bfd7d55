using System.Collections.Concurrent;

namespace DpsCluster.Queueing;

/// <summary>
/// A tabulated law's pieces and the sums over them, shared by its scaled copies. A piece is an atom, or an interval over which
/// its weight is spread evenly. Pieces ascend and do not overlap, and each has a weight above 0.
/// </summary>
internal sealed class SizeTable
{
    private readonly double[] _weights, _before, _from;
    private readonly Lazy<UInt128> _identity;
    private readonly ConcurrentDictionary<int, double[]> _powerSums = new(concurrencyLevel: 1, capacity: 4);

    /// <param name="pieces">Ascending. Those of no weight are dropped, and atoms at one size are joined.</param>
    public SizeTable((double Low, double High, double Weight)[] pieces)
    {
        // Scaling by a power of 2 prevents overflow and leaves counts exact, so that shares round as those of a trace do.
        int exponent = Math.ILogB(pieces.Max(piece => piece.Weight));
        var scaled = pieces.Select(piece => piece with { Weight = Math.ScaleB(piece.Weight, -exponent) });
        List<(double Low, double High, double Weight)> kept = [];
        foreach (var piece in scaled.Where(piece => piece.Weight > 1e-300))
        {
            if (kept.Count > 0 && kept[^1].Low == piece.High)
            {
                kept[^1] = piece with { Weight = kept[^1].Weight + piece.Weight };
            }
            else
            {
                kept.Add(piece);
            }
        }

        (Lows, Highs) = ([.. kept.Select(piece => piece.Low)], [.. kept.Select(piece => piece.High)]);
        _weights = [.. kept.Select(piece => piece.Weight)];
        _before = Vectors.RunningSums(Count, i => _weights[i]);
        _from = SumsFromTop(i => _weights[i]);
        HasAtoms = kept.Any(piece => piece.Low == piece.High);
        HasDensity = kept.Any(piece => piece.Low < piece.High);
        _identity = new(() => new Fingerprint().Add(Lows).Add(Highs).Add(Masses).Value);
    }

    public double[] Lows { get; }

    public double[] Highs { get; }

    public int Count => Lows.Length;

    public bool HasAtoms { get; }

    public bool HasDensity { get; }

    public UInt128 Identity => _identity.Value;

    /// <summary>The probability of each piece.</summary>
    public double[] Masses => field ??= Array.ConvertAll(_weights, weight => weight / _before[^1]);

    public AliasTable Picker => field ??= new(_weights);

    /// <summary>At i, E[B − Lows[i]; B is in piece i or a later one].</summary>
    public double[] Excesses => field ??=
        SumsFromTop(i => Masses[i] * (Highs[i] - Lows[i]) / 2 + (i + 1 < Count ? From(i + 1) * (Lows[i + 1] - Lows[i]) : 0));

    /// <summary>The probability of the pieces before one.</summary>
    public double Before(int piece) => _before[piece] / _before[^1];

    /// <summary>The probability of a piece and those after it, accurate relative to its own value.</summary>
    public double From(int piece) => _from[piece] / _from[0];

    /// <summary>At i, E[B^order; B is in one of the first i pieces].</summary>
    public double[] PowerSums(int order) => _powerSums.GetOrAdd(order, SumPowers);

    private double[] SumPowers(int order) =>
        Vectors.RunningSums(Count, i => Masses[i] * Uniform.MomentBetween(order, Lows[i], Highs[i]));

    private double[] SumsFromTop(Func<int, double> term)
    {
        double[] sums = Vectors.RunningSums(Count, i => term(Count - 1 - i));
        Array.Reverse(sums);
        return sums;
    }
}
