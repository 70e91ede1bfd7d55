namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// Watches a path through one block after another, and reduces each to a numerator and a denominator per query.
/// </summary>
internal abstract class Observer(QueuePath path)
{
    /// <summary>
    /// Times closer than this, relatively, are the same but for the rounding of the clocks. It keeps atoms whole.
    /// </summary>
    public const double Rounding = 1e-9;

    private protected readonly QueuePath Path = path;

    /// <summary>The jobs simulated so far, on the path or beside it.</summary>
    public virtual long Jobs => Path.Jobs;

    /// <summary>Starts a block at the path's present state.</summary>
    public virtual void Open()
    {
    }

    /// <summary>Moves the path as <see cref="QueuePath.Step"/> does, during a block.</summary>
    public virtual double Step(double most) => Path.Step(most);

    /// <summary>Ends the block's time. Jobs that came during it may leave later.</summary>
    public virtual void Close()
    {
    }

    /// <summary>A class's count is about to change.</summary>
    public virtual void Changing(int jobClass, int change)
    {
    }

    public virtual void Left(int jobClass, double sojourn)
    {
    }

    /// <summary>Part of a batch found no room.</summary>
    public virtual void Lost(int jobClass, int jobs)
    {
    }

    /// <summary>The finished block's share of a query's ratio.</summary>
    public abstract (double Numerator, double Denominator) Read(int query);

    /// <summary>What the slice's tally holds beyond its ratios.</summary>
    public virtual IEnumerable<double> Appendix() => [];
}
