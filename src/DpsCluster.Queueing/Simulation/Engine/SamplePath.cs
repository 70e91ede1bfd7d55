namespace DpsCluster.Queueing.Simulation;

/// <summary>Why <see cref="SamplePath.Run"/> returned.</summary>
internal enum Halt
{
    /// <summary>The job at which it was to stop is about to arrive.</summary>
    AtStop,

    /// <summary>A <see cref="GroupEnd"/> was reached.</summary>
    GroupEnded,

    TaggedJobLeft,
}

/// <summary>
/// Where a group of jobs may end: just before a batch, from a place in the block on, with at most so many jobs present. With
/// none present that is a regeneration.
/// </summary>
internal readonly record struct GroupEnd(int From, int MostPresent)
{
    public static GroupEnd Never => new(int.MaxValue, 0);
}

/// <summary>What the event loop needs to know of a model, beside its discipline and its arrivals.</summary>
/// <param name="Capacity">The most jobs admitted.</param>
/// <param name="IsPoisson">
/// Whether the wait for the next batch may stand still while the queue is full. Poisson arrivals have no memory, so that leaves
/// out only batches that would be lost whole, and overload costs nothing.
/// </param>
/// <param name="Tie">A departure that is due so soon after an arrival is of the same instant, and comes first.</param>
/// <param name="SeldomRestarts">Whether the clocks must be set back, because the queue cannot be relied on to empty.</param>
internal sealed record PathRules(
    int Classes, int Capacity, bool IsPoisson = true, double Tie = 0, bool SeldomRestarts = false, int Users = 0);

/// <summary>A queue that is fed from a tape of jobs, as statistics see it: whatever its discipline.</summary>
internal abstract class SamplePath(JobTape tape, int classes, ClosedFeed? feed) : IDisposable
{
    /// <summary>Times closer than this, relatively, are the same but for the clocks' rounding. It keeps atoms whole.</summary>
    public const double Rounding = 1e-9;

    private long _earlierArrivals;
    private bool _isCopy;

    public JobTape Tape => tape;

    /// <summary>
    /// Where the jobs come from if some classes are closed. The tape then holds only the jobs that have arrived.
    /// </summary>
    public ClosedFeed? Feed => feed;

    /// <summary>The sizes to which smaller jobs are raised, if any.</summary>
    public LeastSizes? LeastSizes { get; set; }

    public EventLog Log { get; } = new(classes);

    /// <summary>The block that holds the next job to arrive, or whose end has been reached.</summary>
    public JobBlock Block { get => field ??= tape.Draw(); private set; }

    /// <summary>The next job's place in the block.</summary>
    public int Next { get; protected set; }

    /// <summary>Whether the next job is the first of its batch.</summary>
    public bool StartsBatch { get; protected set; } = true;

    /// <summary>The jobs that have arrived, admitted or not.</summary>
    public long Arrivals => _earlierArrivals + Next;

    public int Present { get; protected set; }

    /// <summary>The time until the next job arrives.</summary>
    protected double Gap { get; set; }

    /// <summary>Runs until the job at a place in the block is about to arrive, or something else halts it.</summary>
    public abstract Halt Run(int stop, GroupEnd end);

    /// <summary>Offers a job that is not on the tape, now. False if it is refused.</summary>
    /// <param name="isTagged">Whether its departure halts the run.</param>
    public abstract bool Offer(int jobClass, double size, bool isTagged = false);

    /// <summary>Puts in a job, whatever the rules of admission.</summary>
    public abstract void Place(int jobClass, double size, bool isTagged = false);

    /// <summary>Each job that is present, with the time since it came.</summary>
    public abstract IEnumerable<(int Class, double Age)> JobsPresent();

    public abstract void Dispose();

    /// <summary>Becomes a copy of a path of the same model and tape, which it then reads ahead of.</summary>
    public virtual void CopyFrom(SamplePath trunk)
    {
        (Block, Next, StartsBatch, Present, Gap) = (trunk.Block, trunk.Next, trunk.StartsBatch, trunk.Present, trunk.Gap);
        _isCopy = true;
        feed?.CopyFrom(trunk.Feed!);
    }

    /// <summary>Moves on to the next block, if this one's end has been reached.</summary>
    public void TurnBlock()
    {
        if (Next == Block.Length)
        {
            var finished = Block;
            (Block, _earlierArrivals, Next) = (tape.After(finished), Arrivals, 0);
            if (!_isCopy)
            {
                tape.Recycle(finished);
            }
        }
    }

    /// <summary>Passes over the job that is about to arrive.</summary>
    public void SkipJob()
    {
        TurnBlock();
        feed?.Take();
        Gap = Block.Gaps[Next++];
        StartsBatch = Gap > 0;
    }
}
