using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jobs that have had least service have the cores. Jobs that have had the same form a cohort, which stays together, and
/// a cohort that catches up with the next joins it. Each is a skew heap by size (Sleator and Tarjan 1986), so joining is quick.
/// </summary>
internal sealed unsafe class Las(int cores) : Scheduler
{
    private const int None = -1;
    private const double Tiny = 1e-300;

    /// <summary>
    /// The cohort that has had most comes first, after two that spare the loops their tests: they are too large to be served,
    /// and too far ahead to be caught.
    /// </summary>
    private Cohort[] _cohorts =
    [
        new() { Attained = double.PositiveInfinity },
        new() { Attained = double.MaxValue, Size = double.PositiveInfinity, Jobs = int.MaxValue },
    ];

    /// <summary>By slot, a job's children in its heap.</summary>
    private (int Left, int Right)[] _children = [];
    private int _count = 2, _slots;

    /// <summary>The cohort that shares what the later ones, whose jobs have a core each, leave; and its speed.</summary>
    private int _shared = 1;
    private double _sharedSpeed;

    /// <summary>The cohort whose smallest job leaves next, or the complement of the one that catches up first.</summary>
    private int _event;

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        if (slot >= _slots)
        {
            Reserve((int)slot + 1);
        }

        Serve(elapsed);
        _children[slot] = (None, None);
        _cohorts[_count++] = new Cohort { Jobs = 1, Smallest = (int)slot, Size = jobs[slot].Size };
        if (_cohorts[_count - 2].Attained == 0)
        {
            Join(jobs, _count - 1);
        }

        Share();
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        Serve(Until);
        int slot = None;
        if (_event < 0)
        {
            Join(jobs, ~_event);
        }
        else
        {
            ref var cohort = ref _cohorts[_event];
            slot = cohort.Smallest;
            if (--cohort.Jobs == 0)
            {
                Remove(_event);
            }
            else
            {
                cohort.Smallest = Meld(jobs, _children[slot].Left, _children[slot].Right);
                cohort.Size = jobs[cohort.Smallest].Size;
            }
        }

        Share();
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        var original = (Las)other;
        Reserve(original._slots);
        (_count, _shared, _sharedSpeed, _event) = (original._count, original._shared, original._sharedSpeed, original._event);
        original._cohorts.AsSpan(0, _count).CopyTo(_cohorts);
        original._children.AsSpan(0, _slots).CopyTo(_children);
        base.CopyFrom(other);
    }

    [MethodImpl(Compile.Inline)]
    private static void Consider(double time, int candidate, ref double until, ref int next)
    {
        next += (candidate - next) * (time < until ? 1 : 0);
        until = double.MinNative(time, until);
    }

    private void Reserve(int slots)
    {
        if ((_slots = slots) > _children.Length)
        {
            Array.Resize(ref _children, 2 * slots);
            Array.Resize(ref _cohorts, 2 * slots + 3);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Serve(double time)
    {
        var cohorts = _cohorts;
        cohorts[_shared].Attained += time * _sharedSpeed;
        for (int i = _shared + 1; i < _count; i++)
        {
            cohorts[i].Attained += time;
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Share()
    {
        var cohorts = _cohorts;
        double until = double.PositiveInfinity;
        int i = _count - 1, left = cores, next = 0;
        for (; cohorts[i].Jobs <= left; left -= cohorts[i--].Jobs)
        {
            Consider(cohorts[i].Size - cohorts[i].Attained, i, ref until, ref next);
        }

        // A difference is kept above 0, so that over a speed of 0 it is infinite.
        ref var shared = ref cohorts[i];
        double jobs = shared.Jobs, pace = jobs / left;
        Consider(double.MaxNative(shared.Size - shared.Attained, Tiny) * pace, i, ref until, ref next);
        Consider(double.MaxNative(cohorts[i - 1].Attained - shared.Attained, Tiny) * pace, ~i, ref until, ref next);
        cohorts[_count].Attained = double.NegativeInfinity;
        Consider((shared.Attained - cohorts[i + 1].Attained) * (jobs / (jobs - left)), ~(i + 1), ref until, ref next);
        (Until, _event, _shared, _sharedSpeed) = (double.MaxNative(until, 0), next, i, left / jobs);
    }

    /// <summary>Joins a cohort to the one before it.</summary>
    [MethodImpl(Compile.Inline)]
    private void Join(Job* jobs, int index)
    {
        ref Cohort older = ref _cohorts[index - 1], newer = ref _cohorts[index];
        (older.Jobs, older.Size) = (older.Jobs + newer.Jobs, double.MinNative(older.Size, newer.Size));
        older.Smallest = Meld(jobs, older.Smallest, newer.Smallest);
        Remove(index);
    }

    [MethodImpl(Compile.Inline)]
    private void Remove(int index)
    {
        for (_count--; index < _count; index++)
        {
            _cohorts[index] = _cohorts[index + 1];
        }
    }

    [MethodImpl(Compile.Inline)]
    private int Meld(Job* jobs, int first, int second)
    {
        int root = None;
        ref int link = ref root;
        while (first != None && second != None)
        {
            (link, second) = jobs[first].Size <= jobs[second].Size ? (first, second) : (second, first);
            ref var children = ref _children[link];
            (first, children.Right) = (children.Right, children.Left);
            link = ref children.Left;
        }

        link = Math.Max(first, second);
        return root;
    }

    private struct Cohort
    {
        /// <summary>The service that each of its jobs has had, and the size of the smallest.</summary>
        public double Attained, Size;

        public int Jobs, Smallest;
    }
}
