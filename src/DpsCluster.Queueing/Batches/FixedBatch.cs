using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>Every batch has the same number of jobs.</summary>
/// <param name="size">From 1 to 1,000,000.</param>
public sealed class FixedBatch(int size) : BatchLaw
{
    private readonly int _size = Require.Between("size", size, 1, Limits.BatchSize);

    /// <inheritdoc/>
    public override double FactorialMoment(int order) => (double)FallingPower(_size, order);

    internal override double Mass(int jobs) => jobs == _size ? 1 : 0;

    internal override double Tail(int jobs) => jobs < _size ? 1 : 0;

    [MethodImpl(Compile.Hot)]
    internal override GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement) =>
        GeneratingFunction<TLanes>.One(complement).Power(_size);

    internal override int Draw(ref RandomStream random) => _size;

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("fixed").Add(_size);
}
