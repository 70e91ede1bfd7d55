namespace DpsCluster.Queueing;

/// <summary>P(B &gt; x) = (min / x)^shape from min on.</summary>
public sealed class Pareto : SizeLaw
{
    private readonly double _shape, _min;

    private Pareto(double shape, double min, double mean) =>
        (_shape, _min, Mean) = (shape, Require.Positive("min", min), Require.Positive("mean", mean));

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override double TailIndex => _shape;

    internal override ReadOnlySpan<double> Breakpoints => new(in _min);

    /// <summary>The Pareto law of a given mean.</summary>
    /// <param name="shape">α, above 1; the variance is finite above 2.</param>
    /// <param name="mean">Above 0.</param>
    public static Pareto FromMean(double shape, double mean) =>
        new(RequireFiniteMean(shape), Require.Positive("mean", mean) * (shape - 1) / shape, mean);

    /// <summary>The Pareto law of a given least size.</summary>
    /// <param name="shape">α, above 1; the variance is finite above 2.</param>
    /// <param name="min">Above 0.</param>
    public static Pareto FromMin(double shape, double min) => new(RequireFiniteMean(shape), min, min * shape / (shape - 1));

    /// <inheritdoc/>
    public override double Moment(int order) =>
        order >= _shape ? double.PositiveInfinity : order == 1 ? Mean : Math.Pow(_min, order) * _shape / (_shape - order);

    /// <inheritdoc/>
    public override double Tail(double size) => size <= _min ? 1 : Math.Pow(_min / size, _shape);

    internal static double RequireFiniteMean(double shape) => shape > 1 && double.IsFinite(shape)
        ? shape
        : throw Require.Refuse("shape", shape, "a finite number above 1, or the law has no finite mean");

    internal override double TailQuantile(double tail) => _min * Math.Pow(tail, -1 / _shape);

    internal override double Density(double size) => size < _min ? 0 : _shape / size * Tail(size);

    internal override double Excess(double size) =>
        size <= _min ? Mean - size : _min / (_shape - 1) * Math.Pow(_min / size, _shape - 1);

    internal override double LimitedMoment(int order, double size) => size <= _min
        ? Math.Pow(size, order)
        : Math.Pow(_min, order) * (1 + order * Special.ExpIntegral(order - _shape, Special.LogRatio(size, _min)));

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Exponential(sizes);
        BlockMath.Affine(sizes, 1 / _shape);
        BlockMath.Exp(sizes);
        BlockMath.Affine(sizes, _min);
    }

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("pareto").Add(_shape).Add(_min);
}
