namespace DpsCluster.Queueing.Simulation;

/// <summary>Scales of a law by which runs are planned and started. They are finite even for heavy tails.</summary>
internal static class LawScales
{
    /// <summary>A warm-up outlasts, twice over, all but this share of the jobs present at its start.</summary>
    private const double Outlasting = 1e-3;

    /// <summary>The service after which the jobs present at a start no longer matter.</summary>
    public static double MemorySpan(SizeLaw law) => 2 * ResidualQuantile(law, Outlasting);

    /// <summary>E[B²]. Where that is infinite there is no interval, and the sizes that a warm-up meets pace the run.</summary>
    public static double SecondMoment(SizeLaw law) => law.TailIndex > 2 ? law.Moment(2) : law.LimitedMoment(2, MemorySpan(law));

    /// <summary>The size that what is left of a job in service exceeds with a probability.</summary>
    public static double ResidualQuantile(SizeLaw law, double tail) =>
        Math.Min(1e12 * law.Mean, BinarySearch.LeastWhere(size => law.Excess(size) <= tail * law.Mean));
}
