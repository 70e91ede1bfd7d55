using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// One simulator and estimator, answering some of a point's queries. It runs in independent slices, each of which
/// leaves a tally of sums. Immutable and cheap to build: workers and aggregators each build their own.
/// </summary>
internal abstract class Experiment(QueueModel model, ImmutableArray<int> queryIndexes)
{
    private UInt128? _key;

    /// <summary>Which of the planned queries it answers, in the order of its estimates.</summary>
    public ImmutableArray<int> QueryIndexes { get; } = queryIndexes;

    /// <summary>Experiments of one key leave the same tallies from the same seed, so they share stored slices.</summary>
    public UInt128 Key => _key ??= Identify();

    /// <summary>Roughly the CPU seconds that one job costs. It sizes slices, so it is a constant and never a measurement.</summary>
    public abstract double SecondsPerJob { get; }

    /// <summary>The length of slice 0, in jobs.</summary>
    protected abstract long FirstSliceJobs { get; }

    /// <summary>
    /// The length of a slice that starts after so many jobs. Each adds a quarter to the run, which bounds the overshoot,
    /// until they take about a tenth of a second, which lets workers share a long run evenly.
    /// </summary>
    public virtual long SliceJobs(long jobsBefore) => Math.Max(FirstSliceJobs, Math.Min(jobsBefore / 4, (long)(0.1 / SecondsPerJob)));

    /// <summary>Runs one slice: about so many jobs, and on to a regeneration.</summary>
    public double[] RunSlice(long seed, int slice, long jobs, CancellationToken cancel)
    {
        var random = new RandomStream(new Fingerprint().AddKey(Key).AddKey((UInt128)(ulong)seed).Add(slice).Value);
        return Run(ref random, jobs, cancel);
    }

    /// <summary>Folds the next slice's tally into the total of those before it, which it may change and return.</summary>
    public virtual double[] Merge(double[] total, ReadOnlySpan<double> slice)
    {
        for (int i = 0; i < total.Length; i++)
        {
            total[i] += slice[i];
        }

        return total;
    }

    /// <summary>Fills one estimate for each of <see cref="QueryIndexes"/>.</summary>
    public abstract void Estimate(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates);

    /// <summary>Simulates, checking for cancellation every few milliseconds. The tally's length does not grow with the jobs.</summary>
    protected abstract double[] Run(ref RandomStream random, long jobs, CancellationToken cancel);

    /// <summary>Adds a name, and everything beyond the model on which the tally depends.</summary>
    protected abstract void AddTo(Fingerprint fingerprint);

    private UInt128 Identify()
    {
        var fingerprint = new Fingerprint().AddKey(model.Identify()).Add(Methods.Simulation.Revision);
        AddTo(fingerprint);
        return fingerprint.Value;
    }
}
