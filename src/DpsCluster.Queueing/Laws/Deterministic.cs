namespace DpsCluster.Queueing;

/// <summary>Every job has the same size.</summary>
public sealed class Deterministic : SizeLaw
{
    private readonly double _size;

    private Deterministic(double size) => _size = size;

    /// <inheritdoc/>
    public override double Mean => _size;

    internal override ReadOnlySpan<double> Breakpoints => new(in _size);

    /// <summary>The law of one size.</summary>
    /// <param name="mean">The size, above 0.</param>
    public static Deterministic FromMean(double mean) => new(Require.Positive("mean", mean));

    /// <inheritdoc/>
    public override double Moment(int order) => Math.Pow(_size, order);

    /// <inheritdoc/>
    public override double Tail(double size) => size < _size ? 1 : 0;

    internal override double TailQuantile(double tail) => _size;

    internal override double Density(double size) => 0;

    internal override double Mass(double size) => size == _size ? 1 : 0;

    internal override double Excess(double size) => Math.Max(0, _size - size);

    internal override double LimitedMoment(int order, double size) => Math.Pow(Math.Min(size, _size), order);

    internal override void Draw(Variates source, Span<double> sizes) => sizes.Fill(_size);

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("deterministic").Add(_size);
}
