using MathNet.Numerics;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// Light traffic of order 1 for any size law and single arrivals (Izagirre et al. 2016, equation 42). With c = g_j / g_k,
/// class j adds λ_j (b E[B_j] + (1 − 1/c) J(cb)) to S_k(b), where J(x) = ∫₀^x E[(B_j − y)⁺] dy.
/// </summary>
internal static class LightTrafficFirstOrder
{
    private const double Tolerance = 1e-10, Promised = 1e-6;

    /// <summary>The tail probabilities at which the quadrature starts a new panel, so that it misses no narrow law.</summary>
    private static readonly double[] PanelTails = [1 - 1e-12, 1 - 1e-4, 0.9, 0.5, 0.1, 1e-4, 1e-12];

    public static double GivenSize(DpsModel model, int jobClass, double size)
    {
        double sojourn = size * (1 + model.Load);
        foreach (var other in model.Classes)
        {
            double ratio = other.Weight / model.Classes[jobClass].Weight;
            sojourn +=
                ratio == 1 || other.Rate == 0 ? 0 : other.Rate * (1 - 1 / ratio) * ExcessIntegral(other.Size, ratio * size);
        }

        return sojourn;
    }

    /// <summary>The mean of <see cref="GivenSize"/> over the class's own sizes.</summary>
    public static Answer Mean(DpsModel model, int jobClass, CancellationToken cancel)
    {
        var own = model.Classes[jobClass];
        double sojourn = own.Size.Mean * (1 + model.Load), error = 0;
        foreach (var other in model.Classes.Where(other => other.Weight != own.Weight && other.Rate > 0))
        {
            double ratio = other.Weight / own.Weight, factor = other.Rate * (1 - 1 / ratio);
            var integral = MeanExcessIntegral(own.Size, other.Size, ratio, cancel);
            sojourn += factor * integral.Value;
            error += Math.Abs(factor) * integral.Error;
        }

        return error <= Promised * sojourn
            ? Answer.Ok(sojourn)
            : Answer.Imprecise(sojourn, "the integral over the size laws did not reach six digits");
    }

    /// <summary>J(x).</summary>
    private static double ExcessIntegral(SizeLaw law, double size) => size * law.Excess(size) + law.LimitedMoment(2, size) / 2;

    /// <summary>E[J(c B_k)]: a sum if either law is discrete, and otherwise c ∫ P(B_k &gt; x) E[(B_j − cx)⁺] dx.</summary>
    private static (double Value, double Error) MeanExcessIntegral(
        SizeLaw own, SizeLaw other, double ratio, CancellationToken cancel)
    {
        double? sum = MeanOverAtoms(own, size => ExcessIntegral(other, ratio * size), cancel) ?? MeanOverAtoms(
            other,
            size => ratio * (size * own.LimitedMoment(1, size / ratio) - ratio * own.LimitedMoment(2, size / ratio) / 2),
            cancel);
        return sum is { } exact ? (exact, 0) : Quadrature(own, other, ratio, cancel);
    }

    /// <summary>The mean of a function that is 0 at 0; null unless all the law's mass is in atoms.</summary>
    private static double? MeanOverAtoms(SizeLaw law, Func<double, double> function, CancellationToken cancel)
    {
        if (!law.IsDiscrete)
        {
            return null;
        }

        double sum = 0;
        foreach (double size in law.Breakpoints)
        {
            cancel.ThrowIfCancellationRequested();
            if (size > 0 && law.Mass(size) is > 0 and var atom)
            {
                sum += atom * function(size);
            }
        }

        return sum;
    }

    /// <summary>Gauss-Kronrod panels in log x, on to where the rest is negligible or is that of two power tails.</summary>
    private static (double Value, double Error) Quadrature(SizeLaw own, SizeLaw other, double ratio, CancellationToken cancel)
    {
        double scale = Math.Min(own.Mean, other.Mean / ratio), start = Math.Log(1e-20 * scale);
        double[] corners =
        [
            .. Corners(own).Concat(Corners(other).Select(size => size / ratio)).Append(scale)
                .Select(size => Math.Log(size)).Where(corner => corner > start && double.IsFinite(corner)).Distinct().Order(),
        ];
        double decay = own.TailIndex + other.TailIndex - 2, sum = 0, error = 0;
        foreach (double corner in corners)
        {
            AddPanel(corner);
        }

        for (double width = 0.5; width < 100 && Integrand(start) > Tolerance * Tolerance * sum; width *= 2)
        {
            AddPanel(start + width);
        }

        return (sum + Integrand(start) / decay, double.IsFinite(decay) ? error : error + Integrand(start));

        double Integrand(double logSize)
        {
            double size = Math.Exp(logSize);
            return ratio * size * own.Tail(size) * other.Excess(ratio * size);
        }

        void AddPanel(double end)
        {
            cancel.ThrowIfCancellationRequested();
            sum += Integrate.GaussKronrod(
                Integrand, start, end, out double panelError, out _, Tolerance, maximumDepth: 6, order: 31);
            error += panelError;
            start = end;
        }
    }

    private static IEnumerable<double> Corners(SizeLaw law) =>
        PanelTails.Select(law.TailQuantile).Concat(law.Breakpoints.ToArray());
}
