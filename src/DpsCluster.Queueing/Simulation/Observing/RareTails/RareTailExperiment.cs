using System.Collections.Concurrent;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// P(S &gt; x) with equal weights and single arrivals, however small, from independent tagged jobs that start in the
/// stationary state. A tail that comes from the job's own size needs no more; any other needs a <see cref="Tilt"/>.
/// </summary>
internal sealed class RareTailExperiment : Experiment
{
    /// <summary>The most jobs that may come during a stay: with pilot runs, and without.</summary>
    private const double LongestTilted = 3e4, LongestPlain = 1e6;

    private const double MostTypicalJobs = 1e4, SmallestTail = 1e-290;

    // A tally holds the ratio sums of the samples over a scale, and then that scale.
    private const int Scale = RatioSums.Length;

    /// <summary>The pilots depend on the key alone, so keeping their outcome changes no result.</summary>
    private static readonly ConcurrentDictionary<UInt128, Allotment> Piloted = [];

    private readonly DpsModel _model;
    private readonly Query _query;
    private readonly double _time, _stayJobs;

    /// <summary>P(B &gt; γx), where γ is the mean speed of a job that never leaves; 0 if the tail needs a tilt.</summary>
    private readonly double _ownTail;

    /// <summary>The length of stay that is simulated: x, unless that is too long.</summary>
    private readonly double _window;

    private RareTailExperiment(DpsModel model, int index, Query query, double ownTail, double window, double stayJobs)
        : base(model, [index])
    {
        (_model, _query, _time, _ownTail, _window, _stayJobs) = (model, query, TimeOf(query), ownTail, window, stayJobs);
    }

    public override double SecondsPerJob => 1.2e-7;

    protected override long FirstSliceJobs => (long)(_ownTail > 0 ? 50_000 + 8 * _stayJobs : 200_000 + 200 * _stayJobs);

    private SizeLaw Law => _model.Classes[_query.Class].Size;

    /// <summary>The experiment for a query, or null if this method does not suit it.</summary>
    public static RareTailExperiment? For(Regime regime, int index, Query query)
    {
        if (query.Metric != Metric.SojournTail || regime.TypicalJobs > MostTypicalJobs
            || regime.Model is not DpsModel { HasEqualWeights: true, HasSingleArrivals: true } model)
        {
            return null;
        }

        var law = model.Classes[query.Class].Size;
        double time = TimeOf(query), jobs = regime.JobRate * time;
        double sharers = new CountLaw(model.Load, Swarm.Room(model)).Mean(n => n + 1);
        double size = time / sharers, ownTail = law.Tail(size);

        // However light the load, a tilt may fill the whole stay with the work of other jobs.
        double tiltedJobs = Math.Max(jobs, time / model.Classes.Where(other => other.Rate > 0).Max(other => other.Size.Mean));

        // Where halving the speed raises the chance of staying only so far, slow service is no rare cause to be sought.
        bool isGentle = ownTail > SmallestTail
            && (law.TailIndex <= 4 || (tiltedJobs > LongestTilted && law.Tail(size / 2) <= 1024 * ownTail));
        if (!isGentle)
        {
            return tiltedJobs <= LongestTilted ? new(model, index, query, 0, time, jobs + sharers) : null;
        }

        double windowJobs = Math.Clamp(4e3 * sharers * sharers, 4e4, 4e5);
        bool isSmooth = law.Breakpoints is not [.., var corner] || corner < size / 4;
        return isSmooth && jobs > 2 * windowJobs ? new(model, index, query, ownTail, windowJobs / regime.JobRate, windowJobs)
            : jobs <= LongestPlain ? new(model, index, query, ownTail, time, jobs + sharers)
            : null;
    }

    public override double[] Merge(double[] total, ReadOnlySpan<double> slice)
    {
        RatioSums.Merge(total, slice);
        return total;
    }

    public override void Estimate(ReadOnlySpan<double> total, double confidence, Span<Estimate> estimates)
    {
        double scale = total[Scale];
        if (scale < SmallestTail || !(RatioSums.Ratio(total) > 0))
        {
            double bound = scale < SmallestTail ? 1e3 * SmallestTail : _model.Limit is { } limit ? Law.Tail(_time / limit) : 1;
            estimates[0] = new Estimate(double.NaN, 0, bound, IntervalStatus.NeverObserved, "too small to sample; ci_high is an upper bound");
            return;
        }

        var scaled = RatioSums.Summarize(total, confidence).AsMean();
        (double value, double low, double high) = (scale * scaled.Value, scale * scaled.Low, scale * scaled.High);
        if (_window < _time)
        {
            // The speed over x is an average of speeds over windows, so by Jensen's inequality the tail lies between the
            // value at the mean speed and this one. The start has an effect like that gap, and fades as a power of time.
            double fading = Math.Min(2, _model.Classes.Min(jobClass => jobClass.Size.TailIndex)) - 1;
            low = Math.Min(low, _ownTail) - Math.Abs(value - _ownTail) * Math.Pow(_window / _time, fading);
            high = Math.Max(high, _ownTail);
        }

        estimates[0] = scaled with { Value = Math.Min(1, value), Low = Math.Clamp(low, 0, 1), High = Math.Min(1, high) };
    }

    protected override double[] Run(ref RandomStream random, long jobs, CancellationToken cancel)
    {
        var allotment = _ownTail > 0 ? new Allotment([Stratum.Untilted(0)], _ownTail) : Pilot(cancel);
        double[] tally = new double[Scale + 1];
        if ((tally[Scale] = allotment.Scale) < SmallestTail)
        {
            return tally;
        }

        var draws = new Draws(_model, ref random);
        var sampler = new TailSampler(_model, Law, _window, draws, cancel);
        var samplers = new Func<int, double>?[allotment.Strata.Length];
        while (sampler.Jobs < jobs)
        {
            double sum = 0;
            for (int i = 0; i < samplers.Length; i++)
            {
                var stratum = allotment.Strata[i];
                if (draws.Uniform() < stratum.Chance)
                {
                    samplers[i] ??= _window < _time ? sampler.StretchedSampler(_time / _window) : sampler.SamplerOf(stratum);
                    sum += samplers[i]!(stratum.Paths) / allotment.Scale / stratum.Chance;
                }
            }

            RatioSums.Add(tally, sum, 1);
        }

        return tally;
    }

    protected override void AddTo(Fingerprint fingerprint) => _query.AddTo(fingerprint.Add("rare tail"));

    private static double TimeOf(Query query) => query.At * (1 + Observer.Rounding);

    private Allotment Pilot(CancellationToken cancel)
    {
        if (Piloted.Count > 4096)
        {
            Piloted.Clear();
        }

        return Piloted.GetOrAdd(Key, key =>
        {
            var random = new RandomStream(key);
            return Allotment.Find(new TailSampler(_model, Law, _time, new Draws(_model, ref random), cancel));
        });
    }
}
