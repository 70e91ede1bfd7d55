using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The jobs that have had least service have the cores. Jobs that have had the same form a cohort, which stays together, and
/// a cohort that catches up with the one before joins it. Each is a pairing heap by size (Fredman and others 1986), so a
/// join is one comparison.
/// </summary>
internal sealed unsafe class Las : Scheduler
{
    private const int None = -1;
    private const double Tiny = 1e-300;

    private readonly double _cores;

    /// <summary>Pinned, for the pointers into them.</summary>
    private Cohort[] _cohorts = [];
    private Node[] _nodes = [];
    private Node* _bySlot;

    /// <summary>The cohort that has had most service, and the place after the one that has had least.</summary>
    private Cohort* _first, _end;

    /// <summary>The cohort that shares what the later ones, whose jobs have a core each, leave; and its speed.</summary>
    private Cohort* _shared;
    private double _sharedSpeed;

    /// <summary>
    /// The address of the cohort whose smallest job leaves next, or 1 more than that of the one that catches up.
    /// </summary>
    private nint _event;
    private int _slots;

    public Las(int cores)
    {
        _cores = cores;
        Reserve(1);

        // Two sentinel cohorts, too large to be served and too far ahead to be caught, remove the bounds checks from the loops.
        *_end++ = new() { Attained = double.PositiveInfinity };
        *(_shared = _end++) = new() { Attained = double.MaxValue, Size = double.PositiveInfinity, Jobs = int.MaxValue };
    }

    [MethodImpl(Compile.Hot)]
    public override void Add(Job* jobs, nint slot, double elapsed)
    {
        if (slot >= _slots)
        {
            Reserve((int)slot + 1);
        }

        Serve(elapsed);
        Cohort* newest = _end++;
        (newest->Attained, newest->Jobs, newest->Smallest) = (0, 1, slot);
        _bySlot[slot].Child = None;
        _bySlot[slot].Size = newest->Size = jobs[slot].Size;
        if (newest[-1].Attained == 0)
        {
            Join(newest);
        }

        Share();
    }

    [MethodImpl(Compile.Hot)]
    public override nint Complete(Job* jobs)
    {
        Serve(Until);
        var cohort = (Cohort*)(_event & ~1);
        nint slot = cohort->Smallest;
        if ((_event & 1) != 0)
        {
            Join(cohort);
            slot = None;
        }
        else if (--cohort->Jobs == 0)
        {
            Remove(cohort);
        }
        else
        {
            cohort->Smallest = WithoutRoot(_bySlot, slot);
            cohort->Size = _bySlot[cohort->Smallest].Size;
        }

        Share();
        return slot;
    }

    public override void CopyFrom(Scheduler other)
    {
        var original = (Las)other;
        Reserve(original._slots);
        _end = _first + (original._end - original._first);
        original._cohorts.AsSpan(0, (int)(_end - _first)).CopyTo(_cohorts);
        original._nodes.AsSpan(0, _slots).CopyTo(_nodes);
        Share();
    }

    [MethodImpl(Compile.Inline)]
    private static void Consider(double time, nint candidate, ref double until, ref nint next)
    {
        next ^= (candidate ^ next) & -(nint)(time < until ? 1 : 0);
        until = double.MinNative(time, until);
    }

    /// <summary>Makes the larger of two roots the first child of the smaller, and returns that.</summary>
    [MethodImpl(Compile.Inline)]
    private static nint Link(Node* nodes, nint first, nint second)
    {
        nint root = first + (second - first) * (nodes[second].Size < nodes[first].Size ? 1 : 0), child = first + second - root;
        (nodes[child].Sibling, nodes[root].Child) = (nodes[root].Child, (int)child);
        return root;
    }

    /// <summary>Links a root's children in pairs, and then the pairs from the last.</summary>
    [MethodImpl(Compile.Inline)]
    private static nint WithoutRoot(Node* nodes, nint root)
    {
        nint pairs = None, child = nodes[root].Child;
        while (child != None && nodes[child].Sibling is not None and var second)
        {
            nint rest = nodes[second].Sibling, pair = Link(nodes, child, second);
            (nodes[pair].Sibling, pairs, child) = ((int)pairs, pair, rest);
        }

        (root, pairs) = child != None ? (child, pairs) : (pairs, nodes[pairs].Sibling);
        while (pairs != None)
        {
            nint rest = nodes[pairs].Sibling;
            (root, pairs) = (Link(nodes, root, pairs), rest);
        }

        return root;
    }

    private static T* Grow<T>(ref T[] array, int length)
        where T : unmanaged
    {
        T[] old = array;
        old.CopyTo(array = GC.AllocateArray<T>(length, pinned: true), 0);
        return (T*)Unsafe.AsPointer(ref array[0]);
    }

    private void Reserve(int slots)
    {
        if ((_slots = slots) > _nodes.Length)
        {
            long end = _end - _first, shared = _shared - _first;
            _bySlot = Grow(ref _nodes, 2 * slots + 32);
            _first = Grow(ref _cohorts, _nodes.Length + 3);
            _end = _first + end;
            _shared = _first + shared;
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Serve(double time)
    {
        _shared->Attained += time * _sharedSpeed;
        for (Cohort* cohort = _end - 1, shared = _shared; cohort > shared; cohort--)
        {
            cohort->Attained += time;
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Share()
    {
        double until = double.PositiveInfinity, left = _cores;
        nint next = 0;
        Cohort* cohort = _end - 1;
        for (_end->Attained = double.NegativeInfinity; cohort->Jobs <= left; left -= cohort->Jobs, cohort--)
        {
            Consider(cohort->Size - cohort->Attained, (nint)cohort, ref until, ref next);
        }

        // The service until its next event is kept above 0, so that at a speed of 0 it takes for ever.
        double jobs = cohort->Jobs, service = cohort->Size - cohort->Attained;
        nint own = (nint)cohort;
        Consider(cohort[-1].Attained - cohort->Attained, own + 1, ref service, ref own);
        Consider((cohort->Attained - cohort[1].Attained) * (jobs / (jobs - left)), (nint)(cohort + 1) + 1, ref until, ref next);
        Consider(double.MaxNative(service, Tiny) * (jobs / left), own, ref until, ref next);
        (Until, _event, _sharedSpeed) = (until, next, left / jobs);
        _shared = cohort;
    }

    /// <summary>Joins a cohort to the one before it.</summary>
    [MethodImpl(Compile.Inline)]
    private void Join(Cohort* newer)
    {
        Cohort* older = newer - 1;
        (older->Jobs, older->Size) = (older->Jobs + newer->Jobs, double.MinNative(older->Size, newer->Size));
        older->Smallest = Link(_bySlot, older->Smallest, newer->Smallest);
        Remove(newer);
    }

    /// <summary>Field by field, since a wide load would wait for the narrow stores before it.</summary>
    [MethodImpl(Compile.Inline)]
    private void Remove(Cohort* cohort)
    {
        for (Cohort* end = --_end; cohort < end; cohort++)
        {
            (cohort->Attained, cohort->Size) = (cohort[1].Attained, cohort[1].Size);
            (cohort->Jobs, cohort->Smallest) = (cohort[1].Jobs, cohort[1].Smallest);
        }
    }

    private struct Cohort
    {
        /// <summary>The service that each of its jobs has had, their number, and the size of the smallest.</summary>
        public double Attained, Jobs, Size;

        public nint Smallest;
    }

    /// <summary>A job in its cohort's heap.</summary>
    private struct Node
    {
        public double Size;
        public int Child, Sibling;
    }
}
