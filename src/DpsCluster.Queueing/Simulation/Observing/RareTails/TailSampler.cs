namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>A range of the tagged job's own size, with the tilt that serves it.</summary>
/// <param name="High">Infinite for the range that needs no tilt.</param>
/// <param name="Paths">The paths that a sample spends on it.</param>
/// <param name="Chance">The chance that a sample visits it at all.</param>
internal readonly record struct Stratum(double Low, double High, double Theta, int Paths = 1, double Chance = 1);

/// <summary>
/// Samples P(S &gt; x) = E[P(B &gt; A)], where A is the service that a job which never leaves has had by time x. The job's
/// own size B is thus integrated out, one <see cref="Stratum"/> at a time.
/// </summary>
internal sealed class TailSampler
{
    private readonly DpsModel _model;
    private readonly SizeBins _bins;
    private readonly Swarm _swarm;
    private readonly CountLaw _stationary;
    private readonly Dictionary<double, double> _offspring = [];
    private readonly int _steps;

    public TailSampler(DpsModel model, SizeLaw law, double time, Draws draws, CancellationToken cancel)
    {
        (_model, Law, Time) = (model, law, time);
        _bins = new SizeBins(model, time);
        _swarm = new Swarm(model, _bins, draws, cancel);
        _stationary = new CountLaw(model.Load, Swarm.Room(model));
        _steps = (int)Math.Clamp(model.Rate * time / 2, 12, 32);
    }

    public SizeLaw Law { get; }

    public double Time { get; }

    /// <summary>The size up to which a job surely leaves in time.</summary>
    public double SureSize => _model.Limit is { } limit ? Time / limit : 0;

    public long Jobs => _swarm.Jobs;

    /// <summary>Estimates P(A &lt; size) under a tilt, with the share of paths that had so little; null if the tilt is too strong.</summary>
    public (double Estimate, double Reached)? Try(double size, double theta, int paths) =>
        Prepare(size, theta) is var (tilt, count) ? _swarm.Run(tilt, count, paths, Time, _ => 1) : null;

    /// <summary>Draws unbiased estimates of P(S &gt; x and B in the stratum), each from so many paths.</summary>
    public Func<int, double> SamplerOf(Stratum stratum)
    {
        var (tilt, count) = Prepare(Math.Min(stratum.High, 2 * Time), stratum.Theta)!.Value;

        // A forecast takes the queue for a branching process, which misleads where the limit is often met.
        var forecast = stratum.Theta > 0 && Offspring(stratum.High) > 0.75
            ? Forecast.Of(tilt, Time, theta => Solve(stratum.High, theta))
            : null;
        double beyond = double.IsFinite(stratum.High) ? Law.Tail(stratum.High) : 0;
        Func<double, double> payoff = service => Math.Max(0, Law.Tail(Math.Max(service, stratum.Low)) - beyond);
        return paths => _swarm.Run(tilt, count, paths, Time, payoff, forecast).Estimate;
    }

    /// <summary>Draws P(B &gt; stretch · A) for a job that has been present for ever, and so finds n others with odds (n + 1) ρ^n.</summary>
    public Func<int, double> StretchedSampler(double stretch)
    {
        var tilt = Tilt.None(_bins, 2 * Time);
        var count = new StartingCount(new AliasTable([.. _stationary.Chances.Select((chance, n) => (n + 1) * chance)]), 0);
        Func<double, double> payoff = service => Law.Tail(stretch * service);
        return paths => _swarm.Run(tilt, count, paths, Time, payoff).Estimate;
    }

    private Tilt? Solve(double size, double theta) => Tilt.Solve(_bins, size, theta, Offspring(size), _steps);

    private (Tilt, StartingCount)? Prepare(double size, double theta)
    {
        if (theta == 0)
        {
            return (Tilt.None(_bins, size), new StartingCount(new AliasTable(_stationary.Chances), 0));
        }

        // A tilt that starts with far more jobs than could be needed is too strong.
        int room = Swarm.Room(_model);
        if (Solve(size, theta) is not { } tilt
            || CountLaw.Reach(tilt.Start.Mass, room) > 200 * Time / size + 4 * _stationary.Chances.Length)
        {
            return null;
        }

        var counts = new CountLaw(tilt.Start.Mass, room);
        return (tilt, new StartingCount(new AliasTable(counts.Chances), counts.LogSum - _stationary.LogSum));
    }

    /// <summary>
    /// The c of a <see cref="Tilt"/>: the slope on N of the arrival rate's factor, 1 + N or 0 at the limit, when N has a
    /// geometric law with the mean x/b − 1 that a stay of x needs.
    /// </summary>
    private double Offspring(double size)
    {
        int room = Swarm.Room(_model);
        double needed = Math.Min(Time / size - 1, room - 0.01);
        if (room > 20 * (needed + 1))
        {
            return 1;
        }

        if (!_offspring.TryGetValue(size, out double slope))
        {
            var law = new CountLaw(Special.LeastWhere(ratio => ratio > 1e3 || new CountLaw(ratio, room).Mean(n => n) >= needed), room);
            slope = law.Mean(n => (n - needed) * (n < room ? n + 1 : 0)) / law.Mean(n => (n - needed) * (n - needed));
            _offspring[size] = slope;
        }

        return slope;
    }
}
