namespace DpsCluster.Queueing;

/// <summary>A density proportional to x^−(shape + 1) between two bounds.</summary>
public sealed class BoundedPareto : SizeLaw
{
    private readonly double _shape, _min, _max;

    /// <summary>(min / max)^shape, the mass that the upper bound cuts from a Pareto law, and 1 less that.</summary>
    private readonly double _cut, _kept;
    private double[]? _breakpoints;

    private BoundedPareto(double shape, double min, double max)
    {
        double exponent = -shape * Special.LogRatio(max, min);
        (_shape, _min, _max, _cut, _kept) = (shape, min, max, Math.Exp(exponent), -Special.ExpM1(exponent));
        Mean = Require.Positive("mean", Moment(1));
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override ReadOnlySpan<double> Breakpoints => _breakpoints ??= [_min, _max];

    /// <summary>The bounded Pareto law.</summary>
    /// <param name="shape">α, above 0.</param>
    /// <param name="min">Above 0.</param>
    /// <param name="max">Above min.</param>
    public static BoundedPareto FromBounds(double shape, double min, double max) =>
        Require.Positive("min", min) < Require.Positive("max", max)
            ? new(Require.Positive("shape", shape), min, max)
            : throw Require.Refuse("max", max, FormattableString.Invariant($"above min, {min}"));

    /// <inheritdoc/>
    public override double Moment(int order) => PartialMoment(order, _max);

    /// <inheritdoc/>
    public override double Tail(double size) =>
        size <= _min ? 1 : size >= _max ? 0 : -Power(size) * Special.ExpM1(-_shape * Special.LogRatio(_max, size));

    internal override double TailQuantile(double tail) =>
        Math.Clamp(_min * Math.Pow(_cut + tail * _kept, -1 / _shape), _min, _max);

    internal override double Density(double size) => size < _min || size >= _max ? 0 : _shape / size * Power(size);

    internal override double Excess(double size)
    {
        if (size <= _min || size >= _max)
        {
            return size <= _min ? Mean - size : 0;
        }

        // ∫ (e^s − 1) e^(−αs) ds up to ln(max / size); by its Taylor series where the two parts would cancel.
        double length = Special.LogRatio(_max, size), integral = 0;
        if ((1 + _shape) * length > 0.5)
        {
            integral = Special.ExpIntegral(1 - _shape, length) - Special.ExpIntegral(-_shape, length);
        }
        else
        {
            double first = length, second = length;
            for (int n = 2; n < 20; n++)
            {
                first *= (1 - _shape) * length / n;
                second *= -_shape * length / n;
                integral += first - second;
            }
        }

        return _shape * size * Power(size) * integral;
    }

    internal override double LimitedMoment(int order, double size) =>
        PartialMoment(order, Math.Clamp(size, _min, _max)) + Special.Capped(order, size, Tail(size));

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Uniform(sizes);
        BlockMath.Affine(sizes, _kept, _cut);
        BlockMath.Log(sizes);
        BlockMath.Affine(sizes, -1 / _shape);
        BlockMath.Exp(sizes);
        BlockMath.Affine(sizes, _min);
    }

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("bounded pareto").Add(_shape).Add(_min).Add(_max);

    private double Power(double size) => Math.Pow(_min / size, _shape) / _kept;

    /// <summary>E[B^order; B ≤ end].</summary>
    private double PartialMoment(int order, double end) =>
        _shape / _kept * Math.Pow(_min, order) * Special.ExpIntegral(order - _shape, Special.LogRatio(end, _min));
}
