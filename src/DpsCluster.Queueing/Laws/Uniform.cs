namespace DpsCluster.Queueing;

/// <summary>All sizes between two bounds are equally likely.</summary>
public sealed class Uniform : SizeLaw
{
    private readonly double _min, _max;
    private double[]? _breakpoints;

    private Uniform(double min, double max) => (_min, _max) = (min, max);

    /// <inheritdoc/>
    public override double Mean => _min / 2 + _max / 2;

    internal override ReadOnlySpan<double> Breakpoints => _breakpoints ??= _min == 0 || _min == _max ? [_max] : [_min, _max];

    /// <summary>The uniform law on an interval. Equal bounds make it deterministic.</summary>
    /// <param name="min">0 or more.</param>
    /// <param name="max">Above 0, and at least min.</param>
    public static Uniform FromBounds(double min, double max) => Require.NonNegative("min", min) <= Require.Positive("max", max)
        ? new(min, max)
        : throw Require.Refuse("max", max, FormattableString.Invariant($"at least min, {min}"));

    /// <inheritdoc/>
    public override double Moment(int order) => MomentBetween(order, _min, _max);

    /// <inheritdoc/>
    public override double Tail(double size) => size >= _max ? 0 : size <= _min ? 1 : (_max - size) / (_max - _min);

    /// <inheritdoc/>
    public override double Quantile(double probability) => _min + probability * (_max - _min);

    /// <summary>E[B^k] = Σ min^j max^(k−j) / (k + 1), which does not cancel on a narrow interval.</summary>
    internal static double MomentBetween(int order, double min, double max)
    {
        double sum = 1, power = 1;
        for (int j = 1; j <= order; j++)
        {
            power *= min;
            sum = sum * max + power;
        }

        return sum / (order + 1);
    }

    internal override double TailQuantile(double tail) => _max - tail * (_max - _min);

    internal override double Density(double size) => size >= _min && size < _max ? 1 / (_max - _min) : 0;

    internal override double Mass(double size) => size == _min && size == _max ? 1 : 0;

    internal override double Excess(double size) =>
        size >= _max ? 0 : size <= _min ? Mean - size : Tail(size) * (_max - size) / 2;

    internal override double LimitedMoment(int order, double size) =>
        (1 - Tail(size)) * MomentBetween(order, _min, Math.Min(size, _max)) + Special.Capped(order, size, Tail(size));

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (_min == _max)
        {
            sizes.Fill(_max);
            return;
        }

        source.Uniform(sizes);
        BlockMath.Affine(sizes, _max - _min, _min);
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (_min == _max)
        {
            Deterministic.FromMean(_max).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("uniform").Add(_min).Add(_max);
        }
    }
}
