using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>Estimates ratios from independent blocks of a queue's path, cut as its <see cref="Observing.Regime"/> says.</summary>
internal abstract class PathExperiment(Regime regime, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : Experiment(regime.Model, indexes)
{
    // A tally holds the path's jobs, the number of blocks given up, each query's ratio sums and the observer's appendix.
    private const int PathJobs = 0, GivenUp = 1, Header = 2;

    /// <summary>A crowded queue is watched for so many times the length of its warm-up.</summary>
    private const int WatchedWarmUps = 3;

    /// <summary>A block is given up at so many jobs, or so many present, to bound a slice's time and memory.</summary>
    private const long MostBlockJobs = 50_000_000, MostPresent = 8_000_000;

    public override double SecondsPerJob => 7e-8;

    protected override long FirstSliceJobs =>
        regime.IsCrowded ? Math.Max(8192, (long)(4 * (1 + WatchedWarmUps) * regime.WarmUp * regime.JobRate)) : 128 * BlockJobs;

    private protected Regime Regime => regime;

    private protected ImmutableArray<Query> Queries => queries;

    private protected int AppendixStart => SumsOf(queries.Length);

    /// <summary>Cycles are grouped into blocks of at least so many jobs, so that the work at a block's end is slight.</summary>
    private long BlockJobs => Math.Max(64, 4 * (queries.Length + regime.Model.Classes.Length));

    public override double[] Merge(double[] total, ReadOnlySpan<double> slice)
    {
        total[PathJobs] += slice[PathJobs];
        total[GivenUp] += slice[GivenUp];
        for (int i = 0; i < queries.Length; i++)
        {
            RatioSums.Merge(total.AsSpan(SumsOf(i)), slice[SumsOf(i)..]);
        }

        return total;
    }

    public sealed override void Estimate(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates)
    {
        EstimateRatios(total, confidence, estimates);
        double? missed = null;
        for (int i = 0; i < estimates.Length; i++)
        {
            ref var estimate = ref estimates[i];
            if (total[GivenUp] > 0)
            {
                // More slices cannot mend this, and an interval of no width ends the run.
                estimate = new Estimate(estimate.Value, 0, 0, IntervalStatus.NoValidInterval, "a busy period was too long to simulate");
            }
            else if (!double.IsNaN(estimate.Value) && Flaw(queries[i]) is { } flaw)
            {
                estimate = estimate with { Status = IntervalStatus.NoValidInterval, Note = flaw };
            }
            else if (estimate.Status == IntervalStatus.Valid && total[PathJobs] < regime.SettlingJobs(queries[i]))
            {
                estimate = estimate with { Status = IntervalStatus.TooShort, Note = "the run is too short to meet the long busy periods" };
            }
            else if (estimate.Status == IntervalStatus.Valid
                && (missed ??= MissedLoad(total[PathJobs])) > Math.Max(1e-3, estimate.RelativeHalfWidth))
            {
                estimate = estimate with { Status = IntervalStatus.TooShort, Note = "the run is too short to meet the rare large jobs" };
            }
        }
    }

    protected sealed override double[] Run(ref RandomStream random, long jobs, CancellationToken cancel)
    {
        var draws = new Draws(regime.Model, ref random);
        var path = regime.NewPath(draws);
        var observer = path.Observer = NewObserver(path, draws, jobs, cancel);
        double[] tally = new double[AppendixStart];
        while (observer.Jobs < jobs)
        {
            cancel.ThrowIfCancellationRequested();
            bool whole = regime.IsCrowded ? Replicate(path, draws, cancel) : Regenerate(path, cancel);
            for (int i = 0; i < queries.Length; i++)
            {
                (double numerator, double denominator) = observer.Read(i);
                RatioSums.Add(tally.AsSpan(SumsOf(i)), numerator, denominator);
            }

            if (!whole)
            {
                tally[GivenUp]++;
                break;
            }
        }

        tally[PathJobs] = path.Jobs;
        return [.. tally, .. observer.Appendix()];
    }

    protected override void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("observing");
        foreach (var query in queries)
        {
            query.AddTo(fingerprint);
        }
    }

    private protected abstract Observer NewObserver(QueuePath path, Draws draws, long jobs, CancellationToken cancel);

    private protected virtual void EstimateRatios(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates)
    {
        for (int i = 0; i < estimates.Length; i++)
        {
            var sums = total[SumsOf(i)..];
            bool isProbability = queries[i].Metric
                is Metric.Blocking or Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf or Metric.SojournTail;
            estimates[i] = RatioSums.Denominator(sums) == 0 ? RatioSummary.Missing
                : isProbability ? RatioSums.Summarize(sums, confidence).AsProbability()
                : RatioSums.Summarize(sums, confidence).AsMean(UnmetJobs(queries[i], sums, confidence));
        }
    }

    private protected static int SumsOf(int query) => Header + query * RatioSums.Length;

    /// <summary>Whether a block that began after so many jobs may go on; asked at every step.</summary>
    private static bool MayGoOn(QueuePath path, long start, ref int steps, CancellationToken cancel)
    {
        if ((++steps & 0xFFF) == 0)
        {
            cancel.ThrowIfCancellationRequested();
            return path.Jobs - start < MostBlockJobs && path.Present < MostPresent;
        }

        return path.Present < MostPresent;
    }

    /// <summary>Watches whole cycles, each ending when the queue is empty. False if the last did not end.</summary>
    private bool Regenerate(QueuePath path, CancellationToken cancel)
    {
        var observer = path.Observer!;
        long start = path.Jobs, end = observer.Jobs + BlockJobs;
        int steps = 0;
        path.Watched = true;
        observer.Open();
        do
        {
            observer.Step(double.PositiveInfinity);
        }
        while ((path.Present > 0 || observer.Jobs < end) && MayGoOn(path, start, ref steps, cancel));
        observer.Close();
        return path.Present == 0;
    }

    /// <summary>
    /// Starts afresh, warms up, watches for a fixed time, and runs on until the jobs that came in it have left.
    /// </summary>
    private bool Replicate(QueuePath path, Draws draws, CancellationToken cancel)
    {
        var observer = path.Observer!;
        long start = path.Jobs;
        int steps = 0;
        path.Clear();
        regime.Crowd(path, draws);
        for (double left = regime.WarmUp; left > 0 && MayGoOn(path, start, ref steps, cancel);)
        {
            left -= path.Step(left);
        }

        path.Watched = true;
        observer.Open();
        for (double left = WatchedWarmUps * regime.WarmUp; left > 0 && MayGoOn(path, start, ref steps, cancel);)
        {
            left -= observer.Step(left);
        }

        observer.Close();
        path.Watched = false;
        while (path.Measured > 0 && MayGoOn(path, start, ref steps, cancel))
        {
            path.Step(double.PositiveInfinity);
        }

        return path.Measured == 0;
    }

    /// <summary>
    /// The share of jobs that may suffer a kind of delay which none of those timed has, by the Poisson bound on a count of 0.
    /// Frequent tiny delays can make a variance look settled before the rare one that carries the mean has been seen.
    /// </summary>
    private double UnmetJobs(Query query, ReadOnlySpan<double> sums, double confidence) =>
        -Math.Log((1 - confidence) / 2) / RatioSums.Denominator(sums) * query.Metric switch
        {
            Metric.MeanSojourn or Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile => 1,
            Metric.FlowThroughput => regime.Model.Classes[query.Class].Size.Mean / RatioSums.Ratio(sums),
            _ => 0,
        };

    private string? Flaw(Query query) =>
        regime.InfiniteVariance(query)
        ?? (regime.RemembersStart ? "the queue is seldom empty and forgets its start too slowly for a warm-up" : null);

    /// <summary>
    /// The share of the load that a run of so many jobs has probably missed: that in sizes which it expects fewer than
    /// five times, or all if it is only a few batches long. No statistic of the run itself can show this.
    /// </summary>
    private double MissedLoad(double jobs)
    {
        var model = regime.Model;
        if (regime.JobRate == 0 || jobs < 100 * regime.Companions)
        {
            return regime.JobRate == 0 ? 0 : 1;
        }

        return model.Classes.Sum(jobClass => (5 * model.Rate / (jobs * jobClass.Rate)) switch
        {
            >= 1 => jobClass.Load,
            var tail => jobClass.Rate * jobClass.Size.Excess(jobClass.Size.TailQuantile(tail)),
        }) / model.Load;
    }
}
