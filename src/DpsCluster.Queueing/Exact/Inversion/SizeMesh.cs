using System.Numerics;
using MathNet.Numerics.Integration;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The mean, under any law, of a costly function of the size that has many complex values. On each panel a polynomial stands for
/// the function, and is averaged under the true law.
/// </summary>
/// <param name="function">Of a size, and of the probability of its panel.</param>
/// <param name="gauge">The real part of the values' sum with these factors is what has to be accurate.</param>
/// <param name="order">The sizes in a panel.</param>
internal sealed class SizeMesh(SizeLaw law, Func<double, double, Complex[]> function, Complex[] gauge, int order)
{
    private const int MostSplits = 60;

    private readonly GaussLegendreRule _nodes = new(-1, 1, order);

    /// <summary>E[f(B); 0 &lt; B ≤ top], and the error of its gauge.</summary>
    /// <param name="small">A size below which the function has no features.</param>
    /// <param name="edges">Where an earlier average of much the same function split the sizes. It gets this one's.</param>
    public (Complex[] Mean, double Error) Average(double small, double top, double tolerance, List<double> edges)
    {
        List<Panel> panels = [];
        for (double high = top, low; high > 0; high = low)
        {
            low = edges.Where(edge => edge < high / 1.02).DefaultIfEmpty().Max();
            low = low > high / 6 ? low : high > 4 * small && law.Tail(0) - law.Tail(high / 4) > tolerance ? high / 4 : 0;
            panels.Add(Measure(low, high));
        }

        for (int splits = 0; splits < MostSplits && panels.Sum(panel => panel.Error) > tolerance; splits++)
        {
            var worst = panels.MaxBy(panel => panel.Error)!;
            double middle = worst.Low == 0 ? worst.High / 4 : Quadrature.Middle(worst.Low, worst.High);
            panels.Remove(worst);
            panels.AddRange(Measure(worst.Low, middle), Measure(middle, worst.High));
        }

        edges.Clear();
        edges.AddRange(panels.Select(panel => panel.Low));
        return (Sum(panels.Select(panel => (panel.Sum, 1.0))), panels.Sum(panel => panel.Error));
    }

    /// <summary>The Legendre polynomials at a point, times a factor, are added to the sums.</summary>
    private static double[] AddLegendre(double[] sums, double x, double factor)
    {
        double before = 0, now = factor;
        for (int j = 0; j < sums.Length; j++)
        {
            sums[j] += now;
            (before, now) = (now, ((2 * j + 1) * x * now - j * before) / (j + 1));
        }

        return sums;
    }

    private Panel Measure(double low, double high)
    {
        var points = SizeRule.Of(law).Between(low, high);
        if (points.Count <= order)
        {
            return new(low, high, Sum(points.Select(point => (function(point.Size, point.Mass), point.Mass))), 0);
        }

        // Below a law's least size the function may overflow.
        double[] moments = new double[order], terms = new double[order];
        double from = points.Min().Size;
        points.ForEach(point => AddLegendre(moments, 2 * (point.Size - from) / (high - from) - 1, point.Mass));
        List<(Complex[] Values, double Weight)> parts = [];
        for (int i = 0; i < order; i++)
        {
            double x = _nodes.GetAbscissa(i), weight = 0;
            var values = function(from + (high - from) * (x + 1) / 2, moments[0]);
            double gauged = values.Zip(gauge, (value, factor) => (value * factor).Real).Sum();
            foreach (var (j, share) in AddLegendre(new double[order], x, _nodes.GetWeight(i)).Index())
            {
                weight += (j + 0.5) * share * moments[j];
                terms[j] += (j + 0.5) * share * gauged;
            }

            parts.Add((values, weight));
        }

        // A Gauss rule would have twice the degree, but small fast oscillations do not converge at that rate, so the error is
        // taken from the last coefficients.
        double Size(int back) => Math.Abs(terms[order - back]);
        double ratio = Math.Clamp(Math.Sqrt((Size(1) + Size(2)) / (Size(3) + Size(4) + 1e-300)), 0.3, 1);
        double error = Math.Max(Size(1), ratio * Size(2)) * 0.2 * ratio * ratio * moments[0];
        return new(low, high, Sum(parts), error);
    }

    private Complex[] Sum(IEnumerable<(Complex[] Values, double Weight)> parts)
    {
        var sum = new Complex[gauge.Length];
        foreach (var (values, weight) in parts)
        {
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += weight * values[i];
            }
        }

        return sum;
    }

    private sealed record Panel(double Low, double High, Complex[] Sum, double Error);
}
