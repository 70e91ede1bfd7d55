namespace DpsCluster.Queueing;

/// <summary>The time until a Markov chain with initial vector α and sub-generator T leaves its phases.</summary>
public abstract class PhaseType : SizeLaw
{
    private double[]? _factors;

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

    /// <summary>The factors of −T, computed on first use.</summary>
    private protected GthFactors Factors => new(_factors ??= Factor(), Order);

    /// <summary>(−T)⁻¹1: the mean size that remains from each phase.</summary>
    internal double[] MeanRemaining()
    {
        double[] remaining = new double[Order];
        Array.Fill(remaining, 1);
        Factors.Solve(remaining);
        return remaining;
    }

    /// <summary>α(−T)⁻¹: the mean service that a job gets in each phase.</summary>
    internal double[] MeanInPhase()
    {
        double[] times = [.. Initial];
        Factors.SolveRow(times);
        return times;
    }

    /// <summary>The phases that a job can be in, those that it can start in first.</summary>
    internal List<int> ReachablePhases() =>
        Reachability.Reached(Order, (i, j) => Generator[i * Order + j] > 0, phase => Initial[phase] > 0);

    private double[] Factor()
    {
        double[] factors = [.. Generator];
        GthFactors.Factor(factors, ExitRates.ToArray(), CancellationToken.None);
        return factors;
    }
}
