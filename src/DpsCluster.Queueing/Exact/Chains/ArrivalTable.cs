namespace DpsCluster.Queueing.Exact;

/// <summary>The jobs that an arrival adds to each phase, at some rate.</summary>
/// <param name="Work">Their mean work.</param>
internal readonly record struct Arrival(int[] Counts, ulong Key, double Work, double Rate);

/// <summary>Every way in which a batch, admitted whole or in part and in random order, can land on the phases.</summary>
internal sealed class ArrivalTable
{
    private readonly Phase[] _phases;

    /// <summary>Whole batches, by size; those of fewer than n jobs end at <c>_wholeBelow[n]</c>.</summary>
    private readonly Arrival[] _whole;
    private readonly int[] _wholeBelow;

    /// <summary>For each n, the first n jobs of the batches that have so many.</summary>
    private readonly Arrival[][] _first;
    private int _outcomes;

    /// <param name="rareTail">A class's largest batches, with this probability in all, are left out; 0 needs a limit.</param>
    /// <param name="mostJobs">The queue's limit, if the model is only one of its streams.</param>
    public ArrivalTable(DpsModel model, Phase[] phases, double rareTail, int? mostJobs = null)
    {
        _phases = phases;
        OmittedJobs = new double[model.Classes.Length];
        int limit = mostJobs ?? model.Limit ?? int.MaxValue;
        List<(Dictionary<ulong, Arrival> Whole, Dictionary<ulong, Arrival> First)> bySize = [([], [])];

        // Draws a batch job by job. The probability of the next job's class may depend on the jobs so far.
        void Unfold(
            int longest, Func<int[], int, double> classProbability, Func<int, (double Exactly, double AtLeast)> rateOfSize)
        {
            Arrival[] drawn = [new(new int[phases.Length], 0, 0, 1)];
            for (int size = 1; size <= longest; size++)
            {
                drawn = WithOneMore(drawn, classProbability);
                if (bySize.Count == size)
                {
                    bySize.Add(([], []));
                }

                var (exactly, atLeast) = rateOfSize(size);
                foreach (var arrival in drawn)
                {
                    Merge(bySize[size].Whole, arrival with { Rate = arrival.Rate * exactly });
                    Merge(bySize[size].First, arrival with { Rate = arrival.Rate * atLeast });
                }
            }
        }

        foreach (var (rate, jobs) in model.JointBatches)
        {
            int total = jobs.Sum();
            Unfold(
                Math.Min(total, limit),
                (counts, k) => (jobs[k] - counts.Where((_, i) => phases[i].Class == k).Sum()) / (double)(total - counts.Sum()),
                size => (size == total ? rate : 0, rate));
        }

        foreach (var (k, jobClass) in model.Classes.Index().Where(entry => entry.Item.Rate > 0 && model.JointBatches.IsEmpty))
        {
            var law = LawOf(jobClass);
            double rate = jobClass.Rate / law.Mean;
            int longest = Longest(law, rareTail, limit);
            Unfold(longest, (_, next) => next == k ? 1 : 0, size => (rate * law.Mass(size), rate * law.Tail(size - 1)));
            if (longest < limit)
            {
                OmittedRate += rate * law.Tail(longest);
                OmittedJobs[k] = rate * (longest * law.Tail(longest) + Excess(law, longest));
            }
        }

        OmittedWork = OmittedJobs.Select((jobs, k) => jobs * model.Classes[k].Size.Mean).Sum();
        _whole = [.. bySize.SelectMany(size => size.Whole.Values)];
        _first = [.. bySize.Select(size => size.First.Values.ToArray())];
        _wholeBelow = new int[bySize.Count + 1];
        for (int size = 0; size < bySize.Count; size++)
        {
            _wholeBelow[size + 1] = _wholeBelow[size] + bySize[size].Whole.Count;
        }
    }

    /// <summary>The rate of the batches left out. A chain counts them as leaving its states.</summary>
    public double OmittedRate { get; }

    /// <summary>The rate of each class's jobs in those batches.</summary>
    public double[] OmittedJobs { get; }

    /// <summary>The work that they bring per unit time.</summary>
    public double OmittedWork { get; }

    /// <summary>The most arrivals that one state can have.</summary>
    public int Most => _whole.Length + _first.Max(arrivals => arrivals.Length);

    /// <summary>The largest batch that is not rare: 99% of each class's are within it.</summary>
    public static int UsualBatch(DpsModel model, int limit) => model.JointBatches.IsEmpty
        ? model.Classes.Where(jobClass => jobClass.Rate > 0).Max(jobClass => Longest(LawOf(jobClass), 0.01, limit))
        : model.JointBatches.Max(joint => joint.Jobs.Sum());

    private static BatchLaw LawOf(JobClass jobClass) => jobClass.Batch ?? new FixedBatch(1);

    /// <summary>The least size, up to a limit, that a batch exceeds with no more than a given probability.</summary>
    private static int Longest(BatchLaw law, double tail, int limit)
    {
        int size = 1;
        while (size < limit && law.Tail(size) > tail)
        {
            size = size < ChainCaps.BatchOutcomes ? size + 1 : throw TooManyOutcomes();
        }

        return size;
    }

    /// <summary>E[(K − room)⁺], accurate relative to its own value.</summary>
    public static double Excess(BatchLaw law, int room)
    {
        double excess = law.Mean - Enumerable.Range(0, room).Sum(law.Tail);
        if (excess > 1e-3 * law.Mean)
        {
            return excess;
        }

        excess = 0;
        for (int size = room; law.Tail(size) is var term && term > 1e-22 * excess; size++)
        {
            excess += term;
        }

        return excess;
    }

    /// <summary>The fraction of a class's jobs that are blocked when they find so much room.</summary>
    public static double Blocked(DpsModel model, int k, int room)
    {
        var jobClass = model.Classes[k];
        return room == 0 ? 1
            : jobClass.Batch is { } law ? Excess(law, room) / law.Mean
            : jobClass.Rate == 0 ? 0
            : model.JointBatches.Sum(b => b.Rate * b.Jobs[k] * Math.Max(0, 1 - (double)room / b.Jobs.Sum())) / jobClass.Rate;
    }

    /// <summary>The batches that leave some of the room free.</summary>
    public ReadOnlySpan<Arrival> Within(int room) => _whole.AsSpan(0, _wholeBelow[Math.Min(room, _first.Length)]);

    /// <summary>The admitted parts of the batches that fill the room.</summary>
    public ReadOnlySpan<Arrival> Filling(int room) => room < _first.Length ? _first[room] : [];

    private static ChainTooLargeException TooManyOutcomes() => ChainCaps.Exceeded("kinds of arrival", ChainCaps.BatchOutcomes);

    private static void Merge(Dictionary<ulong, Arrival> arrivals, Arrival arrival)
    {
        if (arrival.Rate > 0)
        {
            arrivals[arrival.Key] = arrival with { Rate = arrival.Rate + arrivals.GetValueOrDefault(arrival.Key).Rate };
        }
    }

    private Arrival[] WithOneMore(Arrival[] drawn, Func<int[], int, double> classProbability)
    {
        Dictionary<ulong, Arrival> longer = [];
        foreach (var arrival in drawn)
        {
            foreach (var (i, phase) in _phases.Index().Where(entry => entry.Item.Initial > 0))
            {
                int[] counts = [.. arrival.Counts];
                counts[i]++;
                double probability = arrival.Rate * classProbability(arrival.Counts, phase.Class) * phase.Initial;
                Merge(longer, new Arrival(counts, arrival.Key + phase.Key, arrival.Work + phase.Remaining, probability));
            }

            if (_outcomes + longer.Count > ChainCaps.BatchOutcomes)
            {
                throw TooManyOutcomes();
            }
        }

        _outcomes += longer.Count;
        return [.. longer.Values];
    }
}
