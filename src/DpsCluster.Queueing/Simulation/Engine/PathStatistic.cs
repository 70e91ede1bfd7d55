namespace DpsCluster.Queueing.Simulation;

/// <summary>Watches a path through one group after another, and reduces each to a record of numbers.</summary>
internal abstract class PathStatistic(SamplePath path) : IDisposable
{
    /// <summary>Whether it has met something too long to wait for, so that its sums are biased.</summary>
    public bool HasGivenUp { get; protected set; }

    protected SamplePath Path => path;

    /// <summary>Runs the path to the end of its block, or of the group if that comes first.</summary>
    public virtual Halt Advance(GroupEnd end)
    {
        var halt = path.Run(path.Block.Length, end);
        Observe(path.Log);
        return halt;
    }

    /// <summary>Appends the group's record to a tally, and starts the next group.</summary>
    public abstract void EndGroup(List<double> tally);

    public virtual void Dispose()
    {
    }

    protected virtual void Observe(EventLog log)
    {
    }
}
