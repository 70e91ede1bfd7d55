namespace DpsCluster.Queueing;

/// <summary>The times at which batches arrive. Immutable.</summary>
internal abstract class ArrivalProcess
{
    public static ArrivalProcess Poisson { get; } = MarkovianProcess.FromBursts([1], [1]);

    /// <summary>Batches per unit time, in the long run.</summary>
    public abstract double Rate { get; }

    /// <summary>Whether it is a Poisson process, however it was written.</summary>
    public abstract bool IsPoisson { get; }

    /// <summary>Whether its rate stands where a campaign gives none.</summary>
    public virtual bool HasOwnRate => false;

    /// <summary>The same process as a Markovian one, or null if it is not.</summary>
    public abstract MarkovianProcess? Markovian { get; }

    /// <summary>The process of this shape at another rate.</summary>
    public virtual ArrivalProcess AtRate(double rate) => Slowed(Rate / rate);

    /// <summary>The process with all its times multiplied by a factor.</summary>
    public abstract ArrivalProcess Slowed(double factor);

    public abstract void AddTo(Fingerprint fingerprint);
}
