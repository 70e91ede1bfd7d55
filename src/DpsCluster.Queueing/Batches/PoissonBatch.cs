using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>One job plus a Poisson number of others.</summary>
/// <param name="mean">Of the whole batch, from 1 to 1,000,000.</param>
public sealed class PoissonBatch(double mean) : BatchLaw
{
    private readonly double _others = RequireMean(mean) - 1;

    /// <summary>The least size drawn. The table spans all but 1e-20 of the mass.</summary>
    private readonly int _least = (int)Math.Max(1, mean - 10 * Math.Sqrt(mean));
    private AliasTable? _picker;

    /// <inheritdoc/>
    public override double FactorialMoment(int order) => Math.Pow(_others, order - 1) * (_others + order);

    internal override double Mass(int jobs) =>
        jobs < 1 ? 0 : jobs == 1 ? Math.Exp(-_others) : _others == 0 ? 0 : IncompleteGamma.Kernel(jobs, _others) / _others;

    internal override double Tail(int jobs) => jobs < 1 ? 1 : IncompleteGamma.Lower(jobs, _others);

    [MethodImpl(Compile.Hot)]
    internal override GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
    {
        // 1 − exp(−others · complement), by a Taylor series at an argument below 1/16, and then by doubling.
        int halvings = Math.Max(0, Math.ILogB(_others + 1e-9) + 6);
        ComplexLanes<TLanes> small = (TLanes)Math.ScaleB(_others, -halvings) * complement, rest = default;
        for (int term = 9; term > 0; term--)
        {
            rest = (TLanes)(1.0 / term) * small * rest.TakenFrom(1.0);
        }

        for (int i = 0; i < halvings; i++)
        {
            rest *= rest.TakenFrom(2.0);
        }

        var value = rest.TakenFrom(1.0);
        return GeneratingFunction<TLanes>.One(complement)
            * new GeneratingFunction<TLanes>(value, rest, (TLanes)_others * value, (TLanes)(_others * _others) * value);
    }

    internal override int Draw(ref RandomStream random) =>
        _others == 0 ? 1 : _least + (_picker ??= BuildPicker()).Pick(random.NextUniform());

    internal override void AddTo(Fingerprint fingerprint) => fingerprint.Add(_others == 0 ? "fixed" : "poisson").Add(Mean);

    private AliasTable BuildPicker() => new([.. Enumerable.Range(_least, (int)(20 * Math.Sqrt(Mean)) + 20).Select(Mass)]);
}
