namespace DpsCluster.Queueing;

/// <summary>The time until a Markov chain with initial vector α and sub-generator T leaves its phases.</summary>
public abstract class PhaseType : SizeLaw
{
    /// <summary>The number of phases.</summary>
    public abstract int Order { get; }

    internal sealed override PhaseType Phases => this;

    /// <summary>α, which sums to 1.</summary>
    internal abstract ReadOnlySpan<double> Initial { get; }

    /// <summary>T, row by row.</summary>
    internal abstract ReadOnlySpan<double> Generator { get; }

    /// <summary>−T1, the rate of leaving from each phase.</summary>
    internal abstract ReadOnlySpan<double> ExitRates { get; }

    /// <summary>Whether T is diagonal: a mixture of exponentials.</summary>
    internal abstract bool IsDiagonal { get; }
}
