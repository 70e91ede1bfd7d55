using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>All numbers of jobs between two bounds, both included, are equally likely.</summary>
/// <param name="min">1 or more.</param>
/// <param name="max">From min to 1,000,000.</param>
public sealed class UniformBatch(int min, int max) : BatchLaw
{
    private readonly int _min = Require.Between("min", min, 1, Limits.BatchSize);
    private readonly int _max = Require.Between("max", max, min, Limits.BatchSize);

    private int Count => _max - _min + 1;

    /// <inheritdoc/>
    public override double FactorialMoment(int order) =>
        (double)((FallingPower(_max + 1, order + 1) - FallingPower(_min, order + 1)) / (order + 1)) / Count;

    internal override double Mass(int jobs) => jobs >= _min && jobs <= _max ? 1.0 / Count : 0;

    internal override double Tail(int jobs) => Math.Clamp(((double)_max - jobs) / Count, 0, 1);

    [MethodImpl(Compile.Hot)]
    internal override GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
    {
        // The count above the least is uniform on 0 … n − 1, and n grows by its binary digits.
        var one = GeneratingFunction<TLanes>.One(complement);
        var (extra, power) = (GeneratingFunction<TLanes>.None, one);
        for (int bit = int.Log2(Count) - 1; bit >= 0; bit--)
        {
            (extra, power) = (extra * GeneratingFunction<TLanes>.None.Or(power, 0.5), power * power);
            if ((Count >> bit & 1) == 1)
            {
                (extra, power) = (extra.Or(power, 1.0 / (Count >> bit)), power * one);
            }
        }

        return one.Power(_min) * extra;
    }

    internal override int Draw(ref RandomStream random) =>
        _min == _max ? _min : _min + (int)Math.BigMul(random.NextBits(), (ulong)Count, out _);

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (_min == _max)
        {
            new FixedBatch(_min).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("uniform").Add(_min).Add(_max);
        }
    }
}
