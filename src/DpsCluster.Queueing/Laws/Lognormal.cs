namespace DpsCluster.Queueing;

/// <summary>The law whose logarithm is normal, of mean μ and standard deviation σ.</summary>
public sealed class Lognormal : SizeLaw
{
    private readonly double _scv, _sigma;

    private Lognormal(double mean, double scv) => (Mean, _scv, _sigma) = (mean, scv, Math.Sqrt(Special.Log1P(scv)));

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <summary>The lognormal law of a given mean and variability.</summary>
    /// <param name="mean">e^(μ + σ²/2), above 0.</param>
    /// <param name="scv">The variance over the squared mean, e^(σ²) − 1, above 0.</param>
    public static Lognormal FromMeanAndScv(double mean, double scv) =>
        new(Require.Positive("mean", mean), Require.Positive("scv", scv));

    /// <inheritdoc/>
    public override double Moment(int order) => Math.Pow(Mean, order) * Math.Pow(1 + _scv, order * (order - 1.0) / 2);

    /// <inheritdoc/>
    public override double Tail(double size) => Special.NormalTail(Score(size));

    /// <inheritdoc/>
    public override double Quantile(double probability) => SizeAt(-Special.NormalTailQuantile(probability));

    /// <summary>The lognormal law of a given mean and standard deviation.</summary>
    /// <param name="mean">Above 0.</param>
    /// <param name="sd">The standard deviation of the size itself, above 0.</param>
    public static Lognormal FromMeanAndSd(double mean, double sd) =>
        new(Require.Positive("mean", mean), Require.Positive("(sd / mean)^2", Math.Pow(Require.Positive("sd", sd) / mean, 2)));

    /// <summary>The lognormal law whose logarithm has a given mean and standard deviation.</summary>
    /// <param name="mu">μ, the mean of the size's natural logarithm.</param>
    /// <param name="sigma">σ, the standard deviation of that logarithm, above 0.</param>
    public static Lognormal FromMuAndSigma(double mu, double sigma)
    {
        double variance = Require.Positive("sigma", sigma) * sigma, mean = Math.Exp(mu + variance / 2);
        double scv = Special.ExpM1(variance);
        return double.IsNormal(mean) && double.IsNormal(scv) ? new(mean, scv) : throw new ModelException(
            FormattableString.Invariant($"mu {mu} and sigma {sigma} give sizes out of range; ")
            + "they describe the logarithm, so for the size itself give mean and sd");
    }

    /// <summary>The lognormal law of a given median and 99th percentile.</summary>
    /// <param name="median">e^μ, above 0.</param>
    /// <param name="p99">The 99th percentile, above the median.</param>
    public static Lognormal FromMedianAndP99(double median, double p99)
    {
        if (Require.Positive("median", median) >= Require.Positive("p99", p99))
        {
            throw Require.Refuse("p99", p99, FormattableString.Invariant($"above the median, {median}"));
        }

        double variance = Math.Pow(Special.LogRatio(p99, median) / Special.NormalTailQuantile(0.01), 2);
        double mean = median * Math.Exp(variance / 2), scv = Special.ExpM1(variance);
        return double.IsFinite(mean * scv) ? new(mean, scv) : throw Require.Refuse("p99", p99, "nearer to the median");
    }

    internal override double TailQuantile(double tail) => SizeAt(Special.NormalTailQuantile(tail));

    internal override double Density(double size)
    {
        double score = Score(size);
        return size > 0 ? Math.Exp(-score * score / 2) / (Math.Sqrt(Math.Tau) * _sigma) / size : 0;
    }

    internal override double Excess(double size) =>
        Math.Max(0, Mean * Special.NormalTail(Score(size) - _sigma) - Special.Capped(1, size, Tail(size)));

    internal override double LimitedMoment(int order, double size) =>
        Moment(order) * Special.NormalTail(order * _sigma - Score(size)) + Special.Capped(order, size, Tail(size));

    internal override void Draw(Variates source, Span<double> sizes)
    {
        source.Normal(sizes);
        BlockMath.Affine(sizes, _sigma, Math.Log(Mean) - _sigma * _sigma / 2);
        BlockMath.Exp(sizes);
    }

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("lognormal").Add(Mean).Add(_scv);

    /// <summary>(ln size − μ) / σ.</summary>
    private double Score(double size) => Special.LogRatio(size, Mean) / _sigma + _sigma / 2;

    private double SizeAt(double score) => Mean * Math.Exp(_sigma * (score - _sigma / 2));
}
