namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Samples P(S &gt; x) = E[P(B &gt; A)], where A is the service that a job which never leaves has had by time x. The job's
/// own size B is thus integrated out, one <see cref="Stratum"/> at a time.
/// </summary>
internal sealed class TailSampler
{
    /// <summary>No tilt may add more jobs than this to the start of a path.</summary>
    private const int MostJobs = 200_000;

    private readonly DpsModel _model;
    private readonly SizeBins _bins;
    private readonly ParticleSampler _particles;
    private readonly CountLaw _stationary;
    private readonly Dictionary<double, double> _offspring = [];
    private readonly int _steps, _room;

    public TailSampler(DpsModel model, SizeLaw law, double time, Draws draws, CancellationToken cancel)
    {
        (_model, Law, Time, _room) = (model, law, time, ParticleSampler.Room(model));
        _bins = new SizeBins(model, time);
        _particles = new ParticleSampler(model, _bins, draws, cancel);
        _stationary = new CountLaw(model.Load, _room);
        _steps = (int)Math.Clamp(model.Rate * time / 2, 12, 48);
    }

    public SizeLaw Law { get; }

    public double Time { get; }

    /// <summary>The size up to which a job surely leaves in time.</summary>
    public double SureSize => _model.Limit is { } limit ? Time / limit : 0;

    public long Jobs => _particles.Jobs;

    /// <summary>Whether a stratum's long stays meet the limit so often that the queue is no branching process.</summary>
    public bool MeetsLimit(Stratum stratum) => stratum.Theta > 0 && Offspring(stratum.Tuned) < 0.95;

    /// <summary>P(A &lt; size) under a tilt, and the share of paths that count; null if the tilt is too strong.</summary>
    public (double Estimate, double Reached)? Try(double size, double theta, int paths) =>
        Prepare(new Stratum(0, size, theta, size), _ => 1) is { } task ? _particles.Run(task, paths) : null;

    /// <summary>Draws unbiased estimates of P(S &gt; x and B in the stratum), each from so many paths; null as above.</summary>
    public Func<int, double>? SamplerOf(Stratum stratum)
    {
        double beyond = double.IsFinite(stratum.High) ? Law.Tail(stratum.High) : 0;
        if (Prepare(stratum, service => Math.Max(0, Law.Tail(Math.Max(service, stratum.Low)) - beyond)) is not { } task)
        {
            return null;
        }

        if (stratum.Theta > 0 && !MeetsLimit(stratum))
        {
            var law = RemainingTimeLaw.Of(task.Tilt, Time, theta => Solve(stratum with { Theta = theta }));
            task = task with { RemainingTimeLaw = law };
        }

        return paths => _particles.Run(task, paths).Estimate;
    }

    /// <summary>Draws P(B &gt; stretch · A) for a job present for ever, which finds n others with odds (n + 1) ρ^n.</summary>
    public Func<int, double> StretchedSampler(double stretch)
    {
        var counts = new AliasTable([.. _stationary.Probabilities.Select((probability, n) => (n + 1) * probability)]);
        var task = new SamplingTask(Tilt.None(_bins, 2 * Time), counts, 0, Time, service => Law.Tail(stretch * service));
        return paths => _particles.Run(task, paths).Estimate;
    }

    private Tilt? Solve(Stratum stratum) => Tilt.Solve(_bins, stratum.High, stratum.Theta, Offspring(stratum.Tuned), _steps);

    private SamplingTask? Prepare(Stratum stratum, Func<double, double> payoff)
    {
        if (stratum.Theta == 0)
        {
            var none = Tilt.None(_bins, Math.Min(stratum.High, 2 * Time));
            return new SamplingTask(none, new AliasTable(_stationary.Probabilities), 0, Time, payoff);
        }

        // A tilt that starts with far more jobs than could be needed is too strong.
        double plausible = Math.Min(MostJobs, 200 * Time / stratum.Tuned) + 4 * _stationary.Probabilities.Length;
        if (Solve(stratum) is not { } tilt || CountLaw.Reach(tilt.Start.Mass, _room) > plausible)
        {
            return null;
        }

        var counts = new CountLaw(tilt.Start.Mass, _room);
        return new SamplingTask(tilt, new AliasTable(counts.Probabilities), counts.LogSum - _stationary.LogSum, Time, payoff);
    }

    /// <summary>
    /// The c of a <see cref="Tilt"/>: the slope on N of the arrival rate's factor, 1 + N or 0 at the limit, when N has a
    /// geometric law with the mean x/b − 1 that a stay of x needs.
    /// </summary>
    private double Offspring(double size)
    {
        double needed = Math.Min(Time / size - 1, _room - 0.01);
        if (_model.Limit is null || _room > 20 * (needed + 1))
        {
            return 1;
        }

        if (!_offspring.TryGetValue(size, out double slope))
        {
            double ratio = BinarySearch.LeastWhere(tried => tried > 1e3 || new CountLaw(tried, _room).Mean(n => n) >= needed);
            var law = new CountLaw(ratio, _room);
            slope = law.Mean(n => (n - needed) * (n < _room ? n + 1 : 0)) / law.Mean(n => (n - needed) * (n - needed));
            _offspring[size] = slope;
        }

        return slope;
    }
}
