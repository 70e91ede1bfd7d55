using System.Numerics;
using MathNet.Numerics;

namespace DpsCluster.Queueing;

/// <summary>Elementary functions that keep their relative accuracy where the plain formula cancels.</summary>
internal static class Special
{
    /// <summary>ln(1 + x). The quotient undoes the rounding of 1 + x; double.LogP1 does not.</summary>
    public static double Log1P(double x)
    {
        double sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>e^x − 1.</summary>
    public static double ExpM1(double x)
    {
        double power = Math.Exp(x);
        return power == 1 ? x : Math.Abs(x) > 0.5 ? power - 1 : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>1 − e^−z.</summary>
    public static Complex OneLessExp(Complex z)
    {
        var (sine, cosine) = Math.SinCos(z.Imaginary / 2);
        double twice = 2 * Math.Exp(-z.Real) * sine;
        return new(twice * sine - ExpM1(-z.Real), twice * cosine);
    }

    /// <summary>ln(upper / lower), for positive numbers however close or far apart.</summary>
    public static double LogRatio(double upper, double lower)
    {
        double gap = (upper - lower) / lower;
        return gap > -0.5 && double.IsFinite(gap) ? Log1P(gap) : Math.Log(upper) - Math.Log(lower);
    }

    /// <summary>The integral of e^(rate · s) from 0 to a length.</summary>
    public static double ExpIntegral(double rate, double length) => rate == 0 ? length : ExpM1(rate * length) / rate;

    /// <summary>size^order · tail: what the sizes beyond a cap add to a limited moment.</summary>
    public static double Capped(int order, double size, double tail) => tail == 0 ? 0 : Math.Pow(size, order) * tail;

    /// <summary>P(Z &gt; z) for a standard normal Z.</summary>
    public static double NormalTail(double z) => SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2;

    /// <summary>The z with P(Z &gt; z) = tail.</summary>
    public static double NormalTailQuantile(double tail) => Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * tail);
}
