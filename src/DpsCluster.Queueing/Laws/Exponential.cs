namespace DpsCluster.Queueing;

/// <summary>P(B &gt; x) = e^(−x / mean).</summary>
public sealed class Exponential : PhaseType
{
    private readonly double _rate, _minusRate;

    private Exponential(double mean)
    {
        Mean = mean;
        _rate = 1 / mean;
        _minusRate = -_rate;
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <inheritdoc/>
    public override int Order => 1;

    internal override bool IsExponential => true;

    internal override ReadOnlySpan<double> Initial => [1];

    internal override ReadOnlySpan<double> Generator => new(in _minusRate);

    internal override ReadOnlySpan<double> ExitRates => new(in _rate);

    internal override bool IsDiagonal => true;

    /// <summary>The exponential law of a given mean.</summary>
    /// <param name="mean">1/μ, above 0.</param>
    public static Exponential FromMean(double mean) => new(Require.Positive("mean", mean));

    /// <summary>The exponential law of a given rate.</summary>
    /// <param name="rate">μ, above 0.</param>
    public static Exponential FromRate(double rate) => FromMean(1 / Require.Positive("rate", rate));

    /// <inheritdoc/>
    public override double Moment(int order) => new GammaShape(1, Mean).Moment(order);

    /// <inheritdoc/>
    public override double Tail(double size) => Math.Exp(-size / Mean);

    /// <inheritdoc/>
    public override double Quantile(double probability) => -Mean * Special.Log1P(-probability);

    internal override double TailQuantile(double tail) => -Mean * Math.Log(tail);

    internal override double Density(double size) => Tail(size) / Mean;

    internal override double Excess(double size) => Mean * Tail(size);

    internal override double LimitedMoment(int order, double size) =>
        order == 1 ? -Mean * Special.ExpM1(-size / Mean) : Moment(order) * IncompleteGamma.Lower(order, size / Mean);

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Exponential(sizes);
        BlockMath.Affine(sizes, Mean);
    }

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("exponential").Add(Mean);
}
