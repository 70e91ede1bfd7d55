using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>The transform Σ mass · (1 − e^(−iω · size)) / (iω) of a law with finitely many sizes.</summary>
/// <param name="sizes">Ascending.</param>
internal sealed class AtomTransform(double[] sizes, double[] masses, double error = 0) : TailTransform
{
    private const int TaylorTerms = 18;

    /// <summary>Up to this many waves are cheaper to sum one by one than by a fast Fourier transform.</summary>
    private const int FewWaves = 24;

    public override double Reach => sizes[^1];

    public override double Error => error;

    public override void Fill(in Frequencies frequencies, Span<Complex> values, CancellationToken cancel)
    {
        // The formula cancels for the sizes that span less than a radian, so those go by its Taylor series.
        double top = 2 * frequencies.Edge, mass = 0;
        int small = Array.BinarySearch(sizes, 1 / top) is var found && found < 0 ? ~found : found;
        values.Clear();
        if (sizes.Length - small > FewWaves)
        {
            WaveSum.Fill(sizes.AsSpan(small), masses.AsSpan(small), frequencies, values);
        }

        for (int atom = small; atom < sizes.Length; atom++)
        {
            mass += masses[atom];
            if (sizes.Length - small <= FewWaves)
            {
                AddWave(frequencies.WaveOf(sizes[atom]), masses[atom], values);
            }
        }

        Span<double> series = stackalloc double[TaylorTerms];
        int terms = Expand(small, top, series);
        for (int node = 0; node < values.Length; node++)
        {
            double ratio = frequencies[node] / top, square = -ratio * ratio, even = 0, odd = 0;
            for (int n = terms - 2; n >= 0; n -= 2)
            {
                (even, odd) = (even * square + series[n], odd * square + series[n + 1]);
            }

            values[node] = Frequencies.Integrated(mass - values[node], frequencies[node]) + new Complex(even, -odd * ratio);
        }
    }

    private static void AddWave((Complex Wave, Complex Advance) start, double mass, Span<Complex> values)
    {
        Complex wave = mass * start.Wave;
        foreach (ref Complex value in values)
        {
            value += wave;
            wave *= start.Advance;
        }
    }

    /// <summary>Sets series[n] to Σ mass · size · (top · size)ⁿ / (n + 1)! over the first sizes. Returns the terms set.</summary>
    private int Expand(int count, double top, Span<double> series)
    {
        int terms = 0;
        for (int atom = 0; atom < count; atom++)
        {
            double angle = top * sizes[atom], term = masses[atom] * sizes[atom], negligible = 1e-17 * term * angle;
            int n = 0;
            for (; n < TaylorTerms && term > negligible; n += 2)
            {
                series[n] += term;
                series[n + 1] += term * angle;
                term *= angle * angle;
            }

            terms = Math.Max(terms, n);
        }

        double factorial = 1;
        for (int n = 0; n < terms; n++)
        {
            series[n] /= factorial *= n + 1;
        }

        return terms;
    }
}
