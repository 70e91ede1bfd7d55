using System.Collections.Concurrent;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// P(S &gt; x) with equal weights and single arrivals, however small, from independent tagged jobs that start in the
/// stationary state. A tail that comes from the job's own size needs no more; any other needs a <see cref="Tilt"/>.
/// </summary>
internal sealed class RareTailExperiment : Experiment
{
    /// <summary>The most jobs that may come during a stay: with pilot runs, and without.</summary>
    private const double LongestTilted = 3e4, LongestPlain = 1e6;

    private const double MostTypicalJobs = 1e4, SmallestTail = 1e-290;

    /// <summary>A tail is ordinary, and counted on the path with the others, if it is roughly this share of all jobs.</summary>
    private const double OrdinaryShare = 5e-4;

    /// <summary>But not if the path would need more jobs than this to settle.</summary>
    private const double LongestSettling = 2e7;

    /// <summary>The pilots depend on the key alone, so keeping their outcome changes no result.</summary>
    private static readonly ConcurrentDictionary<UInt128, StratumAllocation> Piloted = [];

    private readonly DpsModel _model;
    private readonly Query _query;
    private readonly double _time, _stayJobs;

    /// <summary>P(B &gt; γx), where γ is the mean speed of a job that never leaves; 0 if the tail needs a tilt.</summary>
    private readonly double _ownTail;

    /// <summary>The length of stay that is simulated: x, unless that is too long.</summary>
    private readonly double _window;

    private RareTailExperiment(DpsModel model, int index, Query query, double ownTail, double window, double stayJobs)
        : base(model, ExperimentRevisions.RareTail, [index])
    {
        (_model, _query, _time, _ownTail, _window, _stayJobs) = (model, query, TimeOf(query), ownTail, window, stayJobs);
    }

    public override double SecondsPerJob => 1.2e-7;

    protected override long FirstSliceJobs => (long)(_ownTail > 0 ? 50_000 + 8 * _stayJobs : 200_000 + 200 * _stayJobs);

    private SizeLaw Law => _model.Classes[_query.Class].Size;

    /// <summary>The experiment for a query, or null if this method does not suit it.</summary>
    public static RareTailExperiment? For(RunPlan plan, int index, Query query)
    {
        if (query.Metric != Metric.SojournTail || plan.TypicalJobs > MostTypicalJobs
            || plan.Model is not DpsModel { HasEqualWeights: true, HasSingleArrivals: true } model)
        {
            return null;
        }

        var law = model.Classes[query.Class].Size;
        double time = TimeOf(query), jobs = plan.JobRate * time;
        var others = new CountLaw(model.Load, ParticleSampler.Room(model));
        if (plan.Flaw(query) is null && plan.LengthFor(query).For(query) < LongestSettling
            && RoughTail(others, law, time) * model.Classes[query.Class].Rate / model.Rate >= OrdinaryShare)
        {
            return null;
        }

        double sharers = others.Mean(n => n + 1);
        double size = time / sharers, ownTail = law.Tail(size);

        // However light the load, a tilt may fill the whole stay with the work of other jobs.
        double tiltedJobs = Math.Max(jobs, time / model.Classes.Where(other => other.Rate > 0).Max(other => other.Size.Mean));

        // Where halving the speed raises the tail only by this factor, slow service is not a rare event and needs no tilt.
        bool needsNoTilt = ownTail > SmallestTail
            && (law.TailIndex <= 4 || (tiltedJobs > LongestTilted && law.Tail(size / 2) <= 1024 * ownTail));
        if (!needsNoTilt)
        {
            return tiltedJobs <= LongestTilted ? new(model, index, query, 0, time, jobs + sharers) : null;
        }

        double windowJobs = Math.Clamp(4e3 * sharers * sharers, 4e4, 4e5);
        bool isSmooth = law.Breakpoints is not [.., var corner] || corner < size / 4;
        return isSmooth && jobs > 2 * windowJobs ? new(model, index, query, ownTail, windowJobs / plan.JobRate, windowJobs)
            : jobs <= LongestPlain ? new(model, index, query, ownTail, time, jobs + sharers)
            : null;
    }

    public override IRunTotal NewTotal() => new Total(this);

    /// <param name="scaled">The mean of the samples, which are over the scale.</param>
    private Estimate Estimate(RatioSummary scaled, double scale, double samples, double confidence)
    {
        if (scale < SmallestTail || !(scaled.Value > 0))
        {
            double bound = scale < SmallestTail ? 1e3 * SmallestTail : _model.Limit is { } limit ? Law.Tail(_time / limit) : 1;
            return new Estimate(
                double.NaN, 0, bound, IntervalStatus.NeverObserved, "too small to sample; ci_high is an upper bound");
        }

        var (halfWidth, isValid) = scaled.Interval(confidence, RatioSummary.UnseenEvents(confidence) / samples, scaled.Value);
        var estimate = scaled.Within(halfWidth, isValid);
        (double value, double low, double high) = (scale * estimate.Value, scale * estimate.Low, scale * estimate.High);
        if (_window < _time)
        {
            // The speed over x is an average of speeds over windows, so by Jensen's inequality the tail lies between the
            // value at the mean speed and this one. The start has an effect like that gap, and fades as a power of time.
            double fading = Math.Min(2, _model.Classes.Min(jobClass => jobClass.Size.TailIndex)) - 1;
            low = Math.Min(low, _ownTail) - Math.Abs(value - _ownTail) * Math.Pow(_window / _time, fading);
            high = Math.Max(high, _ownTail);
        }

        return estimate with { Value = Math.Min(1, value), Low = Math.Clamp(low, 0, 1), High = Math.Min(1, high) };
    }

    /// <summary>A tally holds the scale, and then each group's number of samples and their sum.</summary>
    protected override double[] Run(ref RandomStream random, int slice, long jobs, CancellationToken cancel)
    {
        var allocation = _ownTail > 0 ? new StratumAllocation([Stratum.Untilted(0)], _ownTail) : Pilot(cancel);
        List<double> tally = [allocation.Scale];
        if (allocation.Scale < SmallestTail)
        {
            return [.. tally];
        }

        var draws = new Draws(_model, ref random);
        var sampler = new TailSampler(_model, Law, _window, draws, cancel);
        var samplers = new Func<int, double>?[allocation.Strata.Length];
        double groupJobs = (double)jobs / GroupsOf(slice), samples = 0, sum = 0;
        for (double groupEnd = groupJobs; sampler.Jobs < jobs || samples > 0;)
        {
            for (int i = 0; i < samplers.Length; i++)
            {
                var stratum = allocation.Strata[i];
                if (draws.Uniform() < stratum.Probability)
                {
                    samplers[i] ??= _window < _time ? sampler.StretchedSampler(_time / _window) : sampler.SamplerOf(stratum);
                    sum += samplers[i]!(stratum.Paths) / allocation.Scale / stratum.Probability;
                }
            }

            samples++;
            if (sampler.Jobs >= groupEnd)
            {
                tally.AddRange([samples, sum]);
                (samples, sum, groupEnd) = (0, 0, groupJobs * (Math.Floor(sampler.Jobs / groupJobs) + 1));
            }
        }

        return [.. tally];
    }

    protected override void AddTo(Fingerprint fingerprint) => _query.AddTo(fingerprint);

    private static double TimeOf(Query query) => query.At * (1 + SamplePath.Rounding);

    /// <summary>The tail if the number of other jobs were to stay as the job finds it, from ten of its quantiles.</summary>
    private static double RoughTail(CountLaw others, SizeLaw law, double time)
    {
        double tail = 0, below = 0, counted = 0;
        foreach (var (n, probability) in others.Probabilities.Index())
        {
            // Each step takes half of the probability that is left.
            below += probability;
            if (below >= (1 + counted) / 2 && counted < 0.999)
            {
                (tail, counted) = (tail + (below - counted) * law.Tail(time / (n + 1)), below);
            }
        }

        return tail;
    }

    private StratumAllocation Pilot(CancellationToken cancel)
    {
        if (Piloted.Count > 4096)
        {
            Piloted.Clear();
        }

        return Piloted.GetOrAdd(Key, key =>
        {
            var random = new RandomStream(key);
            return StratumAllocation.Find(new TailSampler(_model, Law, _time, new Draws(_model, ref random), cancel));
        });
    }

    private sealed class Total(RareTailExperiment experiment) : IRunTotal
    {
        private readonly GroupTable _groups = new();
        private double _scale;

        public void Add(ReadOnlySpan<double> tally)
        {
            _scale = tally[0];
            for (int i = 1; i < tally.Length; i += 2)
            {
                _groups.Add([tally[i], tally[i + 1]]);
            }

            _groups.Compact();
        }

        public Estimate Estimate(int query, double confidence)
        {
            double[] samples = _groups.Column(0);
            var mean = new RatioEstimator([], _groups.Count).FromGroups(_groups.Column(1), samples);
            return experiment.Estimate(mean, _scale, Vectors.Sum(samples), confidence);
        }
    }
}
