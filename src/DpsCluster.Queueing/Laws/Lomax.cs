using MathNet.Numerics;

namespace DpsCluster.Queueing;

/// <summary>P(B &gt; x) = (1 + x / scale)^−shape: a Pareto law shifted to start at 0.</summary>
public sealed class Lomax : SizeLaw
{
    private readonly double _shape, _scale;

    private Lomax(double shape, double scale, double mean) =>
        (_shape, _scale, Mean) = (shape, Require.Positive("scale", scale), Require.Positive("mean", mean));

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override double TailIndex => _shape;

    /// <summary>The Lomax law of a given mean.</summary>
    /// <param name="shape">α, above 1; the variance is finite above 2.</param>
    /// <param name="mean">Above 0.</param>
    public static Lomax FromMean(double shape, double mean) =>
        new(Pareto.RequireFiniteMean(shape), Require.Positive("mean", mean) * (shape - 1), mean);

    /// <summary>The Lomax law of a given scale.</summary>
    /// <param name="shape">α, above 1; the variance is finite above 2.</param>
    /// <param name="scale">Above 0.</param>
    public static Lomax FromScale(double shape, double scale) => new(Pareto.RequireFiniteMean(shape), scale, scale / (shape - 1));

    /// <inheritdoc/>
    public override double Moment(int order) =>
        order >= _shape ? double.PositiveInfinity : order == 1 ? Mean : Moment(order - 1) * order * _scale / (_shape - order);

    /// <inheritdoc/>
    public override double Tail(double size) => Math.Exp(-_shape * Special.Log1P(size / _scale));

    /// <inheritdoc/>
    public override double Quantile(double probability) => _scale * Special.ExpM1(-Special.Log1P(-probability) / _shape);

    internal override double TailQuantile(double tail) => _scale * Special.ExpM1(-Math.Log(tail) / _shape);

    internal override double Density(double size) => _shape / (_scale + size) * Tail(size);

    internal override double Excess(double size) => Mean * Math.Exp((1 - _shape) * Special.Log1P(size / _scale));

    /// <summary>k scale^k B(u; k, α − k), an incomplete beta function of u = size / (scale + size).</summary>
    internal override double LimitedMoment(int order, double size)
    {
        double log = Special.Log1P(size / _scale), u = 1 / (1 + _scale / size), sum = 0, term = 1;
        if (double.IsPositiveInfinity(size))
        {
            return Moment(order);
        }

        if (_shape > order + 1 && _shape * u > order)
        {
            // Most of the moment lies below the size: take off the rest, a finite sum.
            for (int j = 0; j < order; j++)
            {
                sum += term;
                term *= (_shape - order + j) * u / (j + 1);
            }

            return Moment(order) * (1 - Math.Exp((order - _shape) * log) * sum);
        }

        if (order == 1 || (_shape <= order + 1 && u > 0.7))
        {
            // ∫ (v − 1)^(k−1) v^−α dv from 1, by the binomial theorem.
            for (int j = 0; j < order; j++)
            {
                sum += term * SpecialFunctions.Binomial(order - 1, j) * Special.ExpIntegral(order - j - _shape, log);
                term = -term;
            }

            return order * Math.Pow(_scale, order) * sum;
        }

        // The hypergeometric series, of positive terms.
        for (int j = 0; term > 1e-17 * sum; j++)
        {
            sum += term;
            term *= (_shape + j) * u / (order + 1 + j);
        }

        return Special.Capped(order, size, Math.Exp(-_shape * log) * sum);
    }

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Exponential(sizes);
        BlockMath.Affine(sizes, 1 / _shape);
        if (_shape > 1e6)
        {
            // Subtracting 1 from the exponential would leave few digits.
            foreach (ref double size in sizes)
            {
                size = _scale * Special.ExpM1(size);
            }

            return;
        }

        BlockMath.Exp(sizes);
        BlockMath.Affine(sizes, _scale, -_scale);
    }

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("lomax").Add(_shape).Add(_scale);
}
