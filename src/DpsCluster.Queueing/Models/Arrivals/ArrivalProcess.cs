namespace DpsCluster.Queueing;

/// <summary>
/// The pattern of the times at which jobs or batches arrive. A <see cref="Workload"/> rescales it to its classes' rates.
/// Immutable.
/// </summary>
public abstract class ArrivalProcess
{
    private protected ArrivalProcess()
    {
    }

    /// <summary>Arrivals per unit time in the long run, before it is rescaled.</summary>
    public abstract double Rate { get; }

    internal static ArrivalProcess Poisson { get; } = Bursts([1], [1]);

    /// <summary>Whether it is a Poisson process, however it was written.</summary>
    internal abstract bool IsPoisson { get; }

    /// <summary>Whether its rate stands where a campaign gives none.</summary>
    internal virtual bool HasOwnRate => false;

    /// <summary>The same process as a Markovian one, or null if it is not.</summary>
    internal abstract MarkovianProcess? Markovian { get; }

    /// <summary>Poisson arrivals whose rate cycles through some levels, each for an exponential time.</summary>
    /// <param name="levels">The relative rates: up to 200, each 0 or more, and not all 0.</param>
    /// <param name="durations">The mean time at each level, above 0. Rescaling leaves them alone.</param>
    public static ArrivalProcess Bursts(IEnumerable<double> levels, IEnumerable<double> durations) =>
        MarkovianProcess.FromBursts(Require.Copy(levels), Require.Copy(durations));

    /// <summary>Independent gaps between arrivals.</summary>
    /// <param name="gaps">Their law, before it is rescaled.</param>
    public static ArrivalProcess Renewal(SizeLaw gaps)
    {
        ArgumentNullException.ThrowIfNull(gaps);
        return new RenewalProcess(gaps);
    }

    /// <summary>A Markovian arrival process, of up to 200 phases that all lead to each other.</summary>
    /// <param name="d0">The rows of D₀, the rates of the transitions with no arrival. Each row of D₀ + D₁ adds up to 0.</param>
    /// <param name="d1">The rows of D₁, the rates of the transitions with an arrival.</param>
    public static ArrivalProcess Map(IEnumerable<IEnumerable<double>> d0, IEnumerable<IEnumerable<double>> d1) =>
        MarkovianProcess.FromMatrices(
            Array.ConvertAll(Require.Copy(d0), row => row.ToArray()), Array.ConvertAll(Require.Copy(d1), row => row.ToArray()));

    /// <summary>The process of this shape at another rate.</summary>
    internal virtual ArrivalProcess AtRate(double rate) => Slowed(Rate / rate);

    /// <summary>The process with all its times multiplied by a factor.</summary>
    internal abstract ArrivalProcess Slowed(double factor);

    internal abstract void AddTo(Fingerprint fingerprint);
}
