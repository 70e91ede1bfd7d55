namespace DpsCluster.Queueing;

/// <summary>The law of the number K of jobs that arrive together, on 1, 2, …. Immutable.</summary>
public abstract class BatchLaw
{
    private protected BatchLaw()
    {
    }

    /// <summary>E[K].</summary>
    public double Mean => FactorialMoment(1);

    /// <summary>E[K (K − 1) … (K − order + 1)].</summary>
    /// <param name="order">1 to 4.</param>
    public abstract double FactorialMoment(int order);

    /// <summary>P(K = jobs).</summary>
    internal abstract double Mass(int jobs);

    /// <summary>P(K &gt; jobs), accurate relative to its own value.</summary>
    internal abstract double Tail(int jobs);

    /// <summary>E[y^K] at y = 1 − complement.</summary>
    internal abstract GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
        where TLanes : unmanaged, ILanes<TLanes, double>;

    internal abstract int Draw(ref RandomStream random);

    internal abstract void AddTo(Fingerprint fingerprint);

    /// <summary>n (n − 1) … (n − order + 1), exactly.</summary>
    private protected static Int128 FallingPower(int n, int order) => order switch
    {
        < 0 => throw Require.Refuse("order", order, "1 or more"),
        0 => 1,
        _ => checked(n * FallingPower(n - 1, order - 1)),
    };

    /// <summary>Checks the mean of a law on 1, 2, ….</summary>
    private protected static double RequireMean(double mean) => mean is >= 1 and <= Limits.BatchSize
        ? mean
        : throw Require.Refuse("mean", mean, FormattableString.Invariant($"between 1 and {Limits.BatchSize}"));
}
