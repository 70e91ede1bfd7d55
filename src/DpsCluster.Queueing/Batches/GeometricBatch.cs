using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>P(K &gt; n) = (1 − 1 / mean)ⁿ.</summary>
/// <param name="mean">From 1 to 1,000,000.</param>
public sealed class GeometricBatch(double mean) : BatchLaw
{
    private readonly double _mean = RequireMean(mean);

    /// <summary>ln(1 − 1 / mean).</summary>
    private readonly double _logRatio = -Special.Log1P(1 / (mean - 1));

    /// <inheritdoc/>
    public override double FactorialMoment(int order) => order <= 1 ? _mean : order * (_mean - 1) * FactorialMoment(order - 1);

    internal override double Mass(int jobs) => jobs < 1 ? 0 : Tail(jobs - 1) / _mean;

    internal override double Tail(int jobs) => jobs < 1 ? 1 : Math.Exp(jobs * _logRatio);

    [MethodImpl(Compile.Hot)]
    internal override GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
    {
        var ratio = ((TLanes)(1 - _mean) * complement).TakenFrom(1.0).Reciprocal();
        var slope = (TLanes)_mean * (ratio * ratio);
        var curvature = (TLanes)(2 * _mean - 2) * ratio * slope;
        return new(complement.TakenFrom(1.0) * ratio, (TLanes)_mean * complement * ratio, slope, curvature);
    }

    internal override int Draw(ref RandomStream random) => _mean == 1 ? 1 : 1 + (int)(Math.Log(random.NextUniform()) / _logRatio);

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add(_mean == 1 ? "fixed" : "geometric").Add(_mean);
}
