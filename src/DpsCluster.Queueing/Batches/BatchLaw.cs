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
    internal abstract Generated<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
        where TLanes : unmanaged, ILanes<TLanes, double>;

    internal abstract int Draw(ref RandomStream random);

    internal abstract void AddTo(Fingerprint fingerprint);
}
