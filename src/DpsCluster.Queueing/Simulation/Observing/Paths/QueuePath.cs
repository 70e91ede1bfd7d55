namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// A sample path of a queue, event by event. Arrivals that would all be lost are not drawn: <see cref="Refusal"/>
/// accounts for them, so overload costs nothing.
/// </summary>
internal abstract class QueuePath(int classes, Draws draws)
{
    private protected readonly Draws Draws = draws;

    /// <summary>The jobs present, by class.</summary>
    public int[] Counts { get; } = new int[classes];

    public int Present { get; private set; }

    /// <summary>The jobs admitted so far.</summary>
    public long Jobs { get; private set; }

    /// <summary>The time since the queue was last empty, which keeps its digits however long the run.</summary>
    public double Now { get; private protected set; }

    /// <summary>Whether the observer hears of changes, and arriving jobs will have their sojourns measured.</summary>
    public bool Watched { get; set; }

    /// <summary>The jobs present that came while the path was watched.</summary>
    public int Measured { get; private set; }

    public Observer? Observer { get; set; }

    /// <summary>The chance that a job arriving alone now is lost, if its class can be.</summary>
    public abstract double Refusal { get; }

    /// <summary>Whether no job of any class can enter now.</summary>
    public virtual bool IsShut => false;

    /// <summary>Runs to the next event, or for the given time if that is shorter, and returns the time taken.</summary>
    public abstract double Step(double most);

    /// <summary>Drops every job.</summary>
    public virtual void Clear()
    {
        Array.Clear(Counts);
        (Present, Measured, Now) = (0, 0, 0);
    }

    /// <summary>Puts in a job with the given work left, whatever the rules of admission.</summary>
    public abstract void Place(int jobClass, double size);

    /// <summary>
    /// Becomes a copy of another path with a future of its own, into which a job of endless size arrives. Returns the
    /// weight of this trial among the class's admitted jobs, whose mean is the chance of admission.
    /// </summary>
    public abstract double Branch(QueuePath trunk, int taggedClass);

    /// <summary>The time until the tagged job has had so much service, if no event comes first.</summary>
    public abstract double UntilServed(double size);

    private protected void CopyCounts(QueuePath trunk)
    {
        trunk.Counts.CopyTo(Counts, 0);
        (Present, Measured, Now) = (trunk.Present, 0, 0);
    }

    /// <summary>Counts a job in.</summary>
    private protected PresentJob Enter(int jobClass, double finish)
    {
        if (Watched)
        {
            Observer!.Changing(jobClass, +1);
            Measured++;
        }

        Counts[jobClass]++;
        Present++;
        Jobs++;
        return new PresentJob(finish, Watched ? Now : double.NaN, jobClass);
    }

    /// <summary>Counts a job out.</summary>
    private protected void Leave(PresentJob job)
    {
        if (Watched)
        {
            Observer!.Changing(job.Class, -1);
        }

        if (!double.IsNaN(job.Arrival))
        {
            Observer!.Left(job.Class, Now - job.Arrival);
            Measured--;
        }

        Counts[job.Class]--;
        Present--;
    }
}
