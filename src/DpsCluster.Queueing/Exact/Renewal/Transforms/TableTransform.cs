using System.Numerics;
using MathNet.Numerics.Integration;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The transform of a law whose tail is linear between points. A piece from a to b adds mass · (1 − φ) / (iω), where
/// φ = (e^(−iωa) − e^(−iωb)) / (iω (b − a)). That cancels for a piece narrower than a radian, so a Gauss rule's atoms stand in.
/// </summary>
internal sealed class TableTransform(SizeTable table) : TailTransform
{
    /// <summary>Gauss rules on (0, 1), each with the radians up to which it averages a wave to 1e-14.</summary>
    private static readonly (double Radians, GaussLegendreRule Rule)[] Rules =
        [(1e-3, new(0, 1, 2)), (0.05, new(0, 1, 3)), (0.25, new(0, 1, 4)), (1, new(0, 1, 6))];

    /// <summary>The last band's, since a band asks many times in a row.</summary>
    private Split? _split;

    public override double Reach => table.Highs[^1];

    public override void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var split = _split is { } last && last.Edge == frequencies.Edge ? last : _split = SplitAt(frequencies.Edge);
        split.Narrow.Fill(frequencies, values, cancel);
        if (split.WideMass == 0)
        {
            return;
        }

        // With the densities for masses, the transform of the upper ends less that of the lower ends is Σ mass · φ.
        Complex[] lower = new Complex[values.Length], upper = new Complex[values.Length];
        split.Lows.Fill(frequencies, lower, cancel);
        split.Highs.Fill(frequencies, upper, cancel);
        for (int node = 0; node < values.Length; node++)
        {
            values[node] += Frequencies.Integrated(split.WideMass - (upper[node] - lower[node]), frequencies[node]);
        }
    }

    private Split SplitAt(double edge)
    {
        List<double> sizes = [], masses = [], lows = [], highs = [], densities = [];
        double wideMass = 0;
        for (int piece = 0; piece < table.Count; piece++)
        {
            double low = table.Lows[piece], width = table.Highs[piece] - low, mass = table.Masses[piece];
            if (Array.Find(Rules, rule => 2 * edge * width <= rule.Radians).Rule is not { } narrow)
            {
                lows.Add(low);
                highs.Add(table.Highs[piece]);
                densities.Add(mass / width);
                wideMass += mass;
                continue;
            }

            for (int node = 0; node < narrow.Order; node++)
            {
                sizes.Add(low + width * narrow.GetAbscissa(node));
                masses.Add(mass * narrow.GetWeight(node));
            }
        }

        return new(edge, new([.. sizes], [.. masses]), new([.. lows], [.. densities]), new([.. highs], [.. densities]), wideMass);
    }

    private sealed record Split(double Edge, AtomTransform Narrow, AtomTransform Lows, AtomTransform Highs, double WideMass);
}
