using System.Numerics;
using MathNet.Numerics.Integration;

namespace DpsCluster.Queueing.Exact;

/// <summary>A function on an interval, as the Legendre series that agrees with it at the Gauss nodes.</summary>
internal sealed class LegendrePanel
{
    private const int Terms = 20;

    private static readonly GaussLegendreRule Rule = new(-1, 1, Terms);

    /// <summary>The factors of the recurrence P_(n+1) = Lead[n] · t · P_n − Lag[n] · P_(n−1).</summary>
    private static readonly double[] Lead = [.. Enumerable.Range(0, Terms).Select(n => (2 * n + 1.0) / (n + 1))];
    private static readonly double[] Lag = [.. Enumerable.Range(0, Terms).Select(n => n / (n + 1.0))];

    private readonly Complex[] _coefficients = new Complex[Terms];

    public LegendrePanel(Func<double, Complex> function, double start, double end)
    {
        (Centre, Radius) = ((start + end) / 2, (end - start) / 2);
        for (int node = 0; node < Terms; node++)
        {
            double t = Rule.GetAbscissa(node), legendre = 1, before = 0;
            Complex weighted = Rule.GetWeight(node) * function(Centre + Radius * t);
            for (int n = 0; n < Terms; n++)
            {
                _coefficients[n] += (n + 0.5) * legendre * weighted;
                (legendre, before) = (Lead[n] * t * legendre - Lag[n] * before, legendre);
            }
        }
    }

    public double Centre { get; }

    public double Radius { get; }

    public double End => Centre + Radius;

    /// <summary>The size of the last terms, which exceeds that of the terms left out.</summary>
    public double Error => _coefficients[^1].Magnitude + _coefficients[^2].Magnitude;

    /// <summary>∫ f of the real part.</summary>
    public double Integral => 2 * Radius * _coefficients[0].Real;

    /// <summary>∫ x f of the real part, over a scale that keeps it from overflowing.</summary>
    public double FirstMoment(double scale) =>
        2 * Radius * (Centre / scale * _coefficients[0].Real + Radius / scale * _coefficients[1].Real / 3);

    /// <summary>Evaluates the series from a node on, as far as the panel or the span reaches. Returns the next node.</summary>
    public int Fill(in Frequencies frequencies, int node, Span<Complex> values)
    {
        while (node < values.Length && frequencies[node] < End)
        {
            Vector<double> nodes = Vector.CreateSequence((double)node, 1), real = default, imaginary = default, before = default;
            Vector<double> legendre = Vector<double>.One, x = Vector.Create(frequencies.First) + nodes * frequencies.Step;
            Vector<double> t = (x - Vector.Create(Centre)) / Radius;
            for (int n = 0; n < Terms; n++)
            {
                real += legendre * _coefficients[n].Real;
                imaginary += legendre * _coefficients[n].Imaginary;
                (legendre, before) = (Lead[n] * t * legendre - Lag[n] * before, legendre);
            }

            for (int lane = 0; lane < Vector<double>.Count && node < values.Length && frequencies[node] < End; lane++)
            {
                values[node++] = new(real[lane], imaginary[lane]);
            }
        }

        return node;
    }

    /// <summary>∫ f(x) e^(−iωx) dx of the real part, exactly, from ∫ P_n(t) e^(−izt) dt = 2 (−i)ⁿ j_n(z).</summary>
    public Complex Fourier(double frequency)
    {
        Span<double> bessel = stackalloc double[Terms];
        SphericalBessel(frequency * Radius, bessel);
        double even = 0, odd = 0;
        for (int n = Terms - 2; n >= 0; n -= 2)
        {
            even = _coefficients[n].Real * bessel[n] - even;
            odd = _coefficients[n + 1].Real * bessel[n + 1] - odd;
        }

        return 2 * Radius * new Complex(even, -odd) * Frequencies.Cis(-frequency * Centre);
    }

    /// <summary>Fills a cleared span with j_n(z), running their recurrence in the direction in which it is stable.</summary>
    private static void SphericalBessel(double z, Span<double> values)
    {
        (double sin, double cos) = Math.SinCos(z);
        double inverse = 1 / z, zeroth = sin * inverse, first = (zeroth - cos) * inverse;
        if (z > Terms)
        {
            (values[0], values[1]) = (zeroth, first);
            for (int n = 1; n < Terms - 1; n++)
            {
                values[n + 1] = (2 * n + 1) * inverse * values[n] - values[n - 1];
            }

            return;
        }

        double current = 1, above = 0;
        for (int n = z < 1e-4 ? 4 : z < 0.05 ? 9 : Terms + (int)(1.5 * z); n >= 0; n--)
        {
            if (n < Terms)
            {
                values[n] = current;
            }

            (current, above) = ((2 * n + 1) * inverse * current - above, current);
        }

        double scale = z < 1 || Math.Abs(sin) > 0.5 ? zeroth / values[0] : first / values[1];
        foreach (ref double value in values)
        {
            value *= scale;
        }
    }
}
