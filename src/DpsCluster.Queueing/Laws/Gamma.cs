namespace DpsCluster.Queueing;

/// <summary>The gamma law, of shape 1/scv. A whole shape makes it an Erlang law.</summary>
public sealed class Gamma : SizeLaw
{
    private readonly double _scv;
    private readonly GammaShape _shape;

    private Gamma(double mean, double scv)
    {
        double shape = 1 / scv, whole = Math.Round(shape);
        bool isErlang = whole <= Limits.Phases && Math.Abs(shape - whole) <= 1e-14 * whole;
        (Mean, _scv, _shape) = (mean, scv, new(isErlang ? whole : shape, mean));
        Phases = isErlang ? Erlang.FromMean((int)whole, mean) : null;
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override bool IsExponential => Phases is { IsExponential: true };

    internal override PhaseType? Phases { get; }

    /// <summary>The gamma law of a given mean and variability.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="scv">The variance over the squared mean, above 0.</param>
    public static Gamma FromMeanAndScv(double mean, double scv) =>
        new(Require.Positive("mean", mean), Require.Positive("scv", scv));

    /// <inheritdoc/>
    public override double Moment(int order) => _shape.Moment(order);

    /// <inheritdoc/>
    public override double Tail(double size) => _shape.Tail(size);

    /// <inheritdoc/>
    public override double Quantile(double probability) => _shape.Quantile(probability);

    internal override double TailQuantile(double tail) => _shape.TailQuantile(tail);

    internal override double Density(double size) => _shape.Density(size);

    internal override double Excess(double size) => _shape.Excess(size);

    internal override double LimitedMoment(int order, double size) => _shape.LimitedMoment(order, size);

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (Phases is null)
        {
            _shape.Draw(source, sizes);
        }
        else
        {
            Phases.Draw(source, sizes);
        }
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (Phases is null)
        {
            fingerprint.Add("gamma").Add(Mean).Add(_scv);
        }
        else
        {
            Phases.AddTo(fingerprint);
        }
    }
}
