using MathNet.Numerics;

namespace DpsCluster.Queueing;

/// <summary>
/// The regularised incomplete gamma functions P(a, x) and Q(a, x). MathNet's take any x below 1e-15 for 0, where a gamma
/// law of shape 0.01 has 70% of its mass, and lose digits in proportion to a.
/// </summary>
internal static class IncompleteGamma
{
    private const double AsymptoticShape = 1e6, SmallShape = 0.02;

    /// <summary>Euler's constant, then ζ(2), ζ(3), …: ln Γ(1 + a) is the sum of the n-th of these times (−a)ⁿ / n.</summary>
    private static ReadOnlySpan<double> Zeta =>
    [
        0.57721566490153287, 1.6449340668482264, 1.2020569031595942, 1.0823232337111381, 1.03692775514337,
        1.0173430619844492, 1.0083492773819229, 1.0040773561979444, 1.0020083928260821,
    ];

    public static double Lower(double a, double x) => Both(a, x).Lower;

    public static double Upper(double a, double x) => Both(a, x).Upper;

    /// <summary>x^a e^−x / Γ(a).</summary>
    public static double Kernel(double a, double x)
    {
        if (x <= 0 || double.IsPositiveInfinity(x))
        {
            return 0;
        }

        if (a < 20)
        {
            return a * Math.Exp(a * Math.Log(x) - x - SpecialFunctions.GammaLn(a + 1));
        }

        // Stirling's series, so that the large parts of the exponent cancel before they are rounded.
        double square = 1 / (a * a);
        double stirling = (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square / 1680))) / a;
        return Math.Sqrt(a / Math.Tau) * Math.Exp(-a * Deviance(a, x) - stirling);
    }

    /// <summary>Σ x^n / ((a + 1) … (a + n)), which is a · P(a, x) / Kernel(a, x). Meant for x below a + 1.</summary>
    public static double LowerSeries(double a, double x)
    {
        double sum = 1, term = 1;
        for (int n = 1; term > 1e-18 * sum; n++)
        {
            term *= x / (a + n);
            sum += term;
        }

        return sum;
    }

    private static (double Lower, double Upper) Both(double a, double x)
    {
        if (a > AsymptoticShape)
        {
            return Asymptotic(a, x);
        }

        double kernel = Kernel(a, x);
        if (x < a + 1)
        {
            double lower = Math.Min(1, kernel / a * LowerSeries(a, x));
            return (lower, a < SmallShape ? UpperOfSmallShape(a, x) : 1 - lower);
        }

        double upper = kernel == 0 ? 0 : kernel / UpperFraction(a, x);
        return (1 - upper, upper);
    }

    /// <summary>1 − x^a / Γ(1 + a) · (1 + a Σ (−x)ⁿ / (n! (a + n))), which is of the order of a, so that 1 − P cancels.</summary>
    private static double UpperOfSmallShape(double a, double x)
    {
        double logGamma = 0, series = 0, term = 1;
        for (int n = Zeta.Length; n > 0; n--)
        {
            logGamma = -a * (logGamma + Zeta[n - 1] / n);
        }

        for (int n = 1; Math.Abs(term) > 1e-18; n++)
        {
            term *= -x / n;
            series += term / (a + n);
        }

        double exponent = a * Math.Log(x) - logGamma;
        return -Special.ExpM1(exponent) - a * Math.Exp(exponent) * series;
    }

    /// <summary>Legendre's continued fraction for Kernel / Q, by Lentz's recurrence.</summary>
    private static double UpperFraction(double a, double x)
    {
        double value = x + 1 - a, forward = value, backward = 0, change = 0;
        for (int n = 1; Math.Abs(change - 1) > 5e-16; n++)
        {
            double numerator = n * (a - n), denominator = x - a + 2 * n + 1;
            backward = 1 / (denominator + numerator * backward);
            forward = denominator + numerator / forward;
            change = forward * backward;
            value *= change;
        }

        return value;
    }

    /// <summary>The leading terms of the expansion for large a that is uniform in x, with η²/2 = x/a − 1 − ln(x/a).</summary>
    private static (double Lower, double Upper) Asymptotic(double a, double x)
    {
        if (Math.Abs(x - a) > 0.05 * a)
        {
            return x < a ? (0, 1) : (1, 0);
        }

        double deviance = Deviance(a, x), eta = Math.CopySign(Math.Sqrt(2 * deviance), x - a), z = eta * Math.Sqrt(a);
        double series = -1.0 / 3 + eta * (1.0 / 12 + eta * (-2.0 / 135 + eta * (1.0 / 864 + eta / 2835))) - 1 / (540 * a);
        double correction = Math.Exp(-a * deviance) / Math.Sqrt(Math.Tau * a) * series;
        return (Math.Max(0, Special.NormalTail(-z) - correction), Math.Max(0, Special.NormalTail(z) + correction));
    }

    /// <summary>x/a − 1 − ln(x/a).</summary>
    private static double Deviance(double a, double x)
    {
        double gap = (x - a) / a;
        if (Math.Abs(gap) > 0.3)
        {
            return gap - Math.Log(x / a);
        }

        // ln(1 + gap) = 2 artanh(ratio), whose first term cancels against gap.
        double ratio = gap / (2 + gap), power = 2 * ratio, sum = gap * ratio;
        for (int n = 3; n < 27; n += 2)
        {
            power *= ratio * ratio;
            sum -= power / n;
        }

        return sum;
    }
}
