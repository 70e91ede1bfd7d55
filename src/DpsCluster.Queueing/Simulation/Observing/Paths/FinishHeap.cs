namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>A job that is present.</summary>
/// <param name="Finish">The reading of its service clock at which it leaves.</param>
/// <param name="Arrival">When it came; NaN if its sojourn is not to be measured.</param>
internal readonly record struct PresentJob(double Finish, double Arrival, int Class);

/// <summary>A binary heap of jobs, the first to finish on top.</summary>
internal sealed class FinishHeap
{
    private PresentJob[] _jobs = new PresentJob[16];

    public int Count { get; private set; }

    /// <summary>The least finish, of a heap that is not empty.</summary>
    public double NextFinish => _jobs[0].Finish;

    public ReadOnlySpan<PresentJob> Unordered => _jobs.AsSpan(0, Count);

    public void Clear() => Count = 0;

    public void Push(PresentJob job)
    {
        if (Count == _jobs.Length)
        {
            Array.Resize(ref _jobs, 2 * Count);
        }

        var jobs = _jobs;
        int hole = Count++;
        for (int parent; hole > 0 && jobs[parent = (hole - 1) >> 1].Finish > job.Finish; hole = parent)
        {
            jobs[hole] = jobs[parent];
        }

        jobs[hole] = job;
    }

    public PresentJob Pop()
    {
        var jobs = _jobs;
        int count = --Count, hole = 0;
        PresentJob top = jobs[0], last = jobs[count];
        for (int child = 1; child < count; hole = child, child = 2 * hole + 1)
        {
            child += jobs[child + 1].Finish < jobs[child].Finish ? 1 : 0;
            if (jobs[child].Finish >= last.Finish)
            {
                break;
            }

            jobs[hole] = jobs[child];
        }

        jobs[hole] = last;
        return top;
    }

    /// <summary>Sets the service clock back from the given reading to 0.</summary>
    public void SetBack(double clock)
    {
        foreach (ref var job in _jobs.AsSpan(0, Count))
        {
            job = job with { Finish = job.Finish - clock };
        }
    }

    /// <summary>Takes another heap's jobs, unmeasured, on a service clock set back from the given reading to 0.</summary>
    public void CopyFrom(FinishHeap other, double clock)
    {
        if (_jobs.Length < other.Count)
        {
            _jobs = new PresentJob[other._jobs.Length];
        }

        Count = other.Count;
        for (int i = 0; i < Count; i++)
        {
            _jobs[i] = new PresentJob(other._jobs[i].Finish - clock, double.NaN, other._jobs[i].Class);
        }
    }
}
