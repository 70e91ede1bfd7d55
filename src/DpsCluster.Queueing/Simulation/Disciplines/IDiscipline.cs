namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// A rule for sharing the server among the jobs present. It is a struct, so that <see cref="EventLoop{TDiscipline}"/> inlines
/// it. The members that pass time are called only while a job is present.
/// </summary>
internal unsafe interface IDiscipline<TSelf> : IDisposable
    where TSelf : struct, IDiscipline<TSelf>
{
    /// <summary>Whether some of its events only change the speeds. <see cref="Complete"/> then returns no slot, but −1.</summary>
    static virtual bool HasInnerEvents => false;

    /// <summary>The time until its next event, if no job arrives first.</summary>
    double UntilEvent { get; }

    /// <summary>
    /// Whether <see cref="Upkeep"/> must be called before anything else. The inlined members leave to it whatever needs a call,
    /// so that the loop's state can stay in registers.
    /// </summary>
    bool NeedsUpkeep { get; }

    void Upkeep(Job* jobs);

    /// <summary>Whether a job that finds room is let in. It may draw a random number.</summary>
    bool Admits(nint jobClass);

    /// <summary>Takes in the job that the loop has put in a slot.</summary>
    void Add(Job* jobs, nint slot, nint jobClass, double size);

    /// <summary>Serves for a time that is less than <see cref="UntilEvent"/>.</summary>
    void Advance(double time);

    /// <summary>Serves for the time <see cref="UntilEvent"/>, and returns the slot of the job that then leaves.</summary>
    nint Complete(Job* jobs, double time);

    /// <summary>
    /// Copies the scalar fields back from a copy of this struct. Assigning the whole would call the write barrier.
    /// </summary>
    void CopyScalars(in TSelf other);

    /// <summary>Takes the state of another, whose table of jobs has been copied.</summary>
    void CopyFrom(in TSelf other);
}
