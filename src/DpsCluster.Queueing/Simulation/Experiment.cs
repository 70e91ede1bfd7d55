using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The slices of a run so far, folded together in their order.</summary>
internal interface IRunTotal
{
    void Add(ReadOnlySpan<double> tally);

    /// <param name="query">A place in <see cref="Experiment.QueryIndexes"/>.</param>
    Estimate Estimate(int query, double confidence);
}

/// <summary>
/// One simulator and estimator, answering some of a point's queries. It runs in independent slices, each of which
/// leaves a tally. Immutable and cheap to build: workers and aggregators each build their own.
/// </summary>
internal abstract class Experiment(QueueModel model, Revision revision, ImmutableArray<int> queryIndexes)
{
    /// <summary>The CPU seconds of the longest slices, which lets workers share a long run evenly.</summary>
    protected const double SliceSeconds = 0.1;

    private UInt128? _key;

    /// <summary>Which of the planned queries it answers, in the order of its estimates.</summary>
    public ImmutableArray<int> QueryIndexes { get; } = queryIndexes;

    /// <summary>Experiments of one key leave the same tallies from the same seed, so they share stored slices.</summary>
    public UInt128 Key => _key ??= Identify();

    /// <summary>
    /// Roughly the CPU seconds that one job costs. It sizes slices, whose lengths are in their keys, so it is a constant and
    /// never a measurement.
    /// </summary>
    public abstract double SecondsPerJob { get; }

    /// <summary>
    /// Whether every estimate is taken at the run's end. Otherwise each is taken at the first slice that satisfies it, so that
    /// it does not depend on what else is asked.
    /// </summary>
    public virtual bool EndsTogether => false;

    /// <summary>The length of slice 0, in jobs.</summary>
    protected abstract long FirstSliceJobs { get; }

    /// <summary>What the random streams derive from.</summary>
    protected virtual UInt128 StreamKey => Key;

    /// <summary>
    /// The length of a slice that starts after so many jobs. Each adds a quarter to the run, which bounds the overshoot.
    /// </summary>
    public virtual long SliceJobs(long jobsBefore) =>
        Math.Max(FirstSliceJobs, Math.Min(jobsBefore / 4, (long)(SliceSeconds / SecondsPerJob)));

    /// <summary>Runs one slice: about so many jobs, and on to a regeneration.</summary>
    public double[] RunSlice(long seed, int slice, long jobs, CancellationToken cancel)
    {
        var random = new RandomStream(new Fingerprint().AddKey(StreamKey).AddKey((UInt128)(ulong)seed).Add(slice).Value);
        return Run(ref random, slice, jobs, cancel);
    }

    public abstract IRunTotal NewTotal();

    /// <summary>Simulates, checking for cancellation every few milliseconds.</summary>
    protected abstract double[] Run(ref RandomStream random, int slice, long jobs, CancellationToken cancel);

    /// <summary>Adds everything beyond the model and the kind of experiment on which the tally depends.</summary>
    protected abstract void AddTo(Fingerprint fingerprint);

    /// <summary>The model and the kind of experiment.</summary>
    protected Fingerprint KindOnModel() => new Fingerprint().AddKey(model.Identify()).Add(revision.Number).Add(revision.Name);

    /// <summary>
    /// Into how many groups a slice is cut, where tallies keep each group: so many that the run always has about a hundred.
    /// </summary>
    protected int GroupsOf(int slice)
    {
        long before = 0;
        for (int earlier = 0; earlier < Math.Min(slice, 100); earlier++)
        {
            before += SliceJobs(before);
        }

        return (int)Math.Max(4, Math.Round(96 / (1 + (double)before / SliceJobs(before))));
    }

    private UInt128 Identify()
    {
        var fingerprint = KindOnModel();
        AddTo(fingerprint);
        return fingerprint.Value;
    }
}
