using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Exact;

/// <summary>A numbered set of count vectors, one count for each phase. State 0 is the empty queue.</summary>
internal sealed class StateSpace(Phase[] phases)
{
    private readonly Dictionary<ulong, int> _numbers = [];
    private readonly List<int> _counts = [];

    /// <summary>Decides whether a state belongs to a growing set. If it does, it takes the next number.</summary>
    /// <param name="parent">A member with one job less, in the phase given.</param>
    public delegate bool Filter(ReadOnlySpan<int> counts, int parent, int phase);

    public Phase[] Phases => phases;

    public int Count => _numbers.Count;

    /// <summary>The most jobs in any state, if the set was grown by levels.</summary>
    public int Top => Jobs(Count - 1);

    public ReadOnlySpan<int> this[int state] => CollectionsMarshal.AsSpan(_counts).Slice(state * phases.Length, phases.Length);

    /// <summary>The number of states of at most so many jobs.</summary>
    public static double SizeUpTo(int phases, int jobs) =>
        Enumerable.Range(1, phases).Aggregate(1.0, (size, i) => size * (jobs + i) / i);

    /// <summary>Every state of at most so many jobs.</summary>
    public static StateSpace UpTo(Phase[] phases, int jobs, CancellationToken cancel) =>
        SizeUpTo(phases.Length, jobs) <= ChainCaps.StatesOf(phases.Length)
            ? Grow(phases, jobs, (_, _, _) => true, cancel)
            : throw ChainCaps.Exceeded("states", ChainCaps.StatesOf(phases.Length));

    /// <summary>Grows a set from the empty state, a job at a time, so that states are numbered level by level.</summary>
    public static StateSpace Grow(Phase[] phases, int mostJobs, Filter belongs, CancellationToken cancel)
    {
        var space = new StateSpace(phases);
        Span<int> counts = stackalloc int[phases.Length];
        space.Add(counts);
        for (int parent = 0; parent < space.Count && space.Jobs(parent) < mostJobs; parent++)
        {
            cancel.ThrowIfCancellationRequested();
            space[parent].CopyTo(counts);
            ulong key = space.KeyOf(counts);
            for (int i = 0; i < phases.Length; i++)
            {
                counts[i]++;
                if (space.Find(key + phases[i].Key) < 0 && belongs(counts, parent, i))
                {
                    space.Add(counts);
                }

                counts[i]--;
            }

            if (space.Count > ChainCaps.StatesOf(phases.Length))
            {
                throw ChainCaps.Exceeded("states", ChainCaps.StatesOf(phases.Length));
            }
        }

        return space;
    }

    /// <summary>The number of a state, which is added if it is new.</summary>
    public int Add(ReadOnlySpan<int> counts)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, KeyOf(counts), out bool known);
        if (!known)
        {
            number = Count - 1;
            _counts.AddRange(counts);
        }

        return number;
    }

    /// <summary>The number of the state with a key, or −1.</summary>
    public int Find(ulong key) => _numbers.TryGetValue(key, out int number) ? number : -1;

    public ulong KeyOf(ReadOnlySpan<int> counts)
    {
        ulong key = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            key += (ulong)counts[i] * phases[i].Key;
        }

        return key;
    }

    public int Jobs(int state)
    {
        int jobs = 0;
        foreach (int count in this[state])
        {
            jobs += count;
        }

        return jobs;
    }

    /// <summary>Σ g_i n_i.</summary>
    public double Weight(int state) => Sum(state, static phase => phase.Weight);

    /// <summary>The mean work present.</summary>
    public double Work(int state) => Sum(state, static phase => phase.Remaining);

    private double Sum(int state, Func<Phase, double> perJob)
    {
        var counts = this[state];
        double sum = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            sum += counts[i] * perJob(phases[i]);
        }

        return sum;
    }
}
