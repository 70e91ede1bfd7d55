using MathNet.Numerics;

namespace DpsCluster.Queueing;

/// <summary>P(B &gt; x) = exp(−(x / scale)^shape).</summary>
public sealed class Weibull : SizeLaw
{
    private readonly double _shape, _scale;

    private Weibull(double shape, double scale, double mean)
    {
        (_shape, _scale, Mean) = (shape, Require.Positive("scale", scale), Require.Positive("mean", mean));
        Phases = shape == 1 ? Exponential.FromMean(mean) : null;
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override bool IsExponential => Phases is not null;

    internal override PhaseType? Phases { get; }

    /// <summary>The Weibull law of a given mean.</summary>
    /// <param name="shape">k, 0.01 or more; below 1 the tail is heavier than exponential.</param>
    /// <param name="mean">Above 0.</param>
    public static Weibull FromMean(double shape, double mean) =>
        new(shape, Require.Positive("mean", mean) / MeanOverScale(shape), mean);

    /// <summary>The Weibull law of a given scale.</summary>
    /// <param name="shape">k, 0.01 or more; below 1 the tail is heavier than exponential.</param>
    /// <param name="scale">Above 0.</param>
    public static Weibull FromScale(double shape, double scale) => new(shape, scale, scale * MeanOverScale(shape));

    /// <inheritdoc/>
    public override double Moment(int order) =>
        order == 1 ? Mean : Math.Exp(order * Math.Log(_scale) + SpecialFunctions.GammaLn(1 + order / _shape));

    /// <inheritdoc/>
    public override double Tail(double size) => Math.Exp(-Hazard(size));

    /// <inheritdoc/>
    public override double Quantile(double probability) => _scale * Math.Pow(-Special.Log1P(-probability), 1 / _shape);

    internal override double TailQuantile(double tail) => _scale * Math.Pow(-Math.Log(tail), 1 / _shape);

    internal override double Density(double size) =>
        Tail(size) is > 0 and var tail ? _shape / _scale * Math.Pow(size / _scale, _shape - 1) * tail : 0;

    internal override double Excess(double size) =>
        Hazard(size) is > 1e-17 and var hazard ? Mean * IncompleteGamma.Upper(1 / _shape, hazard) : Mean - size;

    internal override double LimitedMoment(int order, double size)
    {
        // E[B^k] P(k / shape, hazard). The series form survives a hazard that underflows and a moment that overflows.
        double a = order / _shape, hazard = Hazard(size);
        return hazard < a + 1
            ? Special.Capped(order, size, Math.Exp(-hazard) * IncompleteGamma.LowerSeries(a, hazard))
            : Moment(order) * IncompleteGamma.Lower(a, hazard);
    }

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (Phases is not null)
        {
            Phases.Draw(source, sizes);
            return;
        }

        source.Exponential(sizes);
        BlockMath.Log(sizes);
        BlockMath.Affine(sizes, 1 / _shape, Math.Log(_scale));
        BlockMath.Exp(sizes);
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (Phases is null)
        {
            fingerprint.Add("weibull").Add(_shape).Add(_scale);
        }
        else
        {
            Phases.AddTo(fingerprint);
        }
    }

    /// <summary>Γ(1 + 1/shape), exact where it is a factorial.</summary>
    private static double MeanOverScale(double shape) =>
        !(shape >= 0.01 && double.IsFinite(shape)) ? throw Require.Refuse("shape", shape, "a finite number, 0.01 or more")
        : double.IsInteger(1 / shape) ? SpecialFunctions.Factorial((int)(1 / shape))
        : SpecialFunctions.Gamma(1 + 1 / shape);

    /// <summary>The cumulative hazard, −ln P(B &gt; size).</summary>
    private double Hazard(double size) => Math.Pow(size / _scale, _shape);
}
