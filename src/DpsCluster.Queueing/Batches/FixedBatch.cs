using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>Every batch has the same number of jobs.</summary>
/// <param name="size">From 1 to 1,000,000.</param>
public sealed class FixedBatch(int size) : BatchLaw
{
    private readonly int _size = Require.Between("size", size, 1, Limits.BatchSize);

    /// <inheritdoc/>
    public override double FactorialMoment(int order) => (double)FallingPower(_size, order);

    /// <summary>n (n − 1) … (n − order + 1), exactly.</summary>
    internal static Int128 FallingPower(int n, int order) => order switch
    {
        < 0 => throw Require.Refuse("order", order, "1 or more"),
        0 => 1,
        _ => checked(n * FallingPower(n - 1, order - 1)),
    };

    /// <summary>Checks the mean of a law on 1, 2, ….</summary>
    internal static double RequireMean(double mean) => mean is >= 1 and <= Limits.BatchSize
        ? mean
        : throw Require.Refuse("mean", mean, FormattableString.Invariant($"between 1 and {Limits.BatchSize}"));

    internal override double Mass(int jobs) => jobs == _size ? 1 : 0;

    internal override double Tail(int jobs) => jobs < _size ? 1 : 0;

    [MethodImpl(Compile.Hot)]
    internal override Generated<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement) =>
        Generated<TLanes>.One(complement).Power(_size);

    internal override int Draw(ref RandomStream random) => _size;

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add("fixed").Add(_size);
}
