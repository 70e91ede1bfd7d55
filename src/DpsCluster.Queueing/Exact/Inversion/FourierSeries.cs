using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Inverts a Laplace transform at and near one time, by a Fourier series with Euler summation (Abate and Whitt 1995).
/// </summary>
internal sealed class FourierSeries
{
    private readonly double[] _weights, _fewer;

    /// <param name="damping">The function at three times the time adds to the result with the factor e^−damping.</param>
    /// <param name="isWhole">Whether the function is a sequence, and the terms are all that it has at this time.</param>
    public FourierSeries(double time, double damping, int terms, bool isWhole = false)
    {
        (Time, Damping) = (time, damping);
        Arguments = [.. Enumerable.Range(0, terms).Select(k => new Complex(damping / 2, Math.PI * k) / time)];
        double[] Weights(int count) => [.. Enumerable.Range(0, terms).Select(
            k => (k == 0 || (isWhole && k == terms - 1) ? 0.5 : 1) * (isWhole ? 1 : Filter(k, count)))];
        (_weights, _fewer) = (Weights(terms), Weights(terms - terms / 5));
    }

    public double Time { get; }

    public double Damping { get; }

    public Complex[] Arguments { get; }

    /// <summary>The factor by which independent errors in s × transform reach the result.</summary>
    public double Amplification => Math.Exp(Damping / 2) * Math.Sqrt(Arguments.Sum(s => 1 / Math.Pow(s.Magnitude * Time, 2)));

    /// <summary>The factors on the transform whose sum has the function at a time as its real part.</summary>
    public Complex[] Factors(double time) => [.. _weights.Select((weight, k) => weight * Wave(k, time))];

    public double At(Complex[] transform, double time) => Sum(transform, time, k => _weights[k]).Real;

    /// <summary>
    /// What the last fifth of the series adds. The imaginary part counts too, since on a jump the real part settles half way.
    /// </summary>
    public double LastTerms(Complex[] transform, double time) => Sum(transform, time, k => _weights[k] - _fewer[k]).Magnitude;

    /// <summary>Euler's weights for a short series. A long one is for a rough function, which needs a gentler fall.</summary>
    private static double Filter(int k, int terms)
    {
        int averaged = 3 * terms / 5, beyond = k - (terms - 1 - averaged);
        return k >= terms ? 0
            : terms > 64 ? Special.NormalTail((k - 0.58 * terms) / (terms / 16.0))
            : beyond <= 0 ? 1
            : Enumerable.Range(beyond, averaged - beyond + 1).Sum(j => Choose(averaged, j)) / Math.ScaleB(1, averaged);
    }

    private static double Choose(int n, int k) => MathNet.Numerics.SpecialFunctions.Binomial(n, k);

    private Complex Wave(int k, double time) =>
        Complex.FromPolarCoordinates(Math.Exp(Damping / 2 * time / Time) / Time, Math.PI * k * (time / Time - 1))
        * (1 - 2 * (k & 1));

    private Complex Sum(Complex[] transform, double time, Func<int, double> weight)
    {
        Complex sum = 0;
        for (int k = 0; k < transform.Length; k++)
        {
            sum += weight(k) * Wave(k, time) * transform[k];
        }

        return sum;
    }
}
