namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Follows the jobs beside a tagged job from the stationary state, under a <see cref="Tilt"/>, until a given time has
/// passed or the tilt's horizon is reached. Several paths run side by side and are resampled between steps when their
/// resampling weights grow uneven, which corrects what the tilt gets wrong about a limit and leaves the weights' mean as it is.
/// </summary>
internal sealed class ParticleSampler(DpsModel model, SizeBins bins, Draws draws, CancellationToken cancel)
{
    public const int MostPaths = 128;

    /// <summary>However unlikely its remaining time, a path's factor for that is at least this share of the best.</summary>
    private const double WeightFloor = 0.01;

    private readonly BinnedDraws _sizes = new(model, bins, draws);
    private readonly double _rate = bins.Arriving.Masses.Sum();
    private readonly int _room = Room(model);
    private readonly double[] _weights = new double[MostPaths];
    private Particle[] _paths = NewPaths(), _spare = NewPaths();

    /// <summary>The work done so far, in jobs or the like.</summary>
    public long Jobs { get; private set; }

    /// <summary>The most other jobs that can be present.</summary>
    public static int Room(DpsModel model) => model.Limit - 1 ?? int.MaxValue;

    /// <summary>An unbiased estimate, and the share of paths that reached the task's time.</summary>
    public (double Estimate, double Reached) Run(SamplingTask task, int paths)
    {
        var tilt = task.Tilt;
        for (int i = 0; i < paths; i++)
        {
            Begin(_paths[i], task);
        }

        double sum = 0;
        int running = paths;
        for (int step = 0; step < tilt.Steps.Length && running > 0; step++)
        {
            cancel.ThrowIfCancellationRequested();
            double end = tilt.Horizon * (step + 1) / tilt.Steps.Length;
            for (int i = running - 1; i >= 0; i--)
            {
                var path = _paths[i];
                if (Advance(path, tilt, tilt.Steps[step], end, task.Time))
                {
                    sum += Math.Exp(path.LogWeight + Math.Log(task.Payoff(path.Service)));
                    (_paths[i], _paths[running - 1]) = (_paths[running - 1], path);
                    running--;
                }
            }

            Jobs += running / 2 + 1;
            if (running > 1 && step + 1 < tilt.Steps.Length)
            {
                Resample(tilt, task.RemainingTimeLaw, running, task.Time);
            }
        }

        return (sum / paths, 1 - (double)running / paths);
    }

    private static Particle[] NewPaths() => [.. Enumerable.Range(0, MostPaths).Select(_ => new Particle())];

    private void Begin(Particle path, SamplingTask task)
    {
        var tilt = task.Tilt;
        path.Jobs.Clear();
        (path.Service, path.Time, path.LogWeight) = (0, 0, task.LogWeight);
        for (int left = task.Counts.Pick(draws.Uniform()); left > 0; left--)
        {
            int bin = tilt.Start.Draw(draws);
            Add(path, tilt.Outlasts(bin, 0) ? double.PositiveInfinity : _sizes.Present(bin), tilt.Start.LogFactors[bin]);
        }
    }

    private void Add(Particle path, double size, double logFactor)
    {
        path.Jobs.Push(path.Service + size);
        path.LogWeight -= logFactor;
        Jobs++;
    }

    /// <summary>Runs a path to the end of a step. True if it reached the time first.</summary>
    private bool Advance(Particle path, Tilt tilt, Tilt.TiltedBins arrivals, double end, double time)
    {
        double meanGap = 1 / arrivals.Mass, extraRate = arrivals.Mass - _rate, untilArrival = draws.Exponential() * meanGap;
        var jobs = path.Jobs;
        while (true)
        {
            bool open = jobs.Count < _room, leaves = jobs.Least < end;
            double sharers = jobs.Count + 1, stop = leaves ? jobs.Least : end, untilStop = (stop - path.Service) * sharers;
            bool arrives = open && untilArrival < untilStop;
            double span = arrives ? untilArrival : untilStop, remaining = time - path.Time;
            if (span > remaining)
            {
                path.Service += remaining / sharers;
                path.LogWeight += open ? extraRate * remaining : 0;
                return true;
            }

            path.Time += span;
            path.LogWeight += open ? extraRate * span : 0;
            if (arrives)
            {
                path.Service += span / sharers;
                int bin = arrivals.Draw(draws);
                double size = tilt.Outlasts(bin, path.Service) ? double.PositiveInfinity : _sizes.Arriving(bin);
                Add(path, size, arrivals.LogFactors[bin]);
                untilArrival = draws.Exponential() * meanGap;
                continue;
            }

            path.Service = stop;
            if (!leaves)
            {
                return false;
            }

            untilArrival -= open ? span : 0;
            jobs.Pop();
        }
    }

    /// <summary>A resampling weight is the path's weight times e^(θt), its jobs' φ and its remaining time's density.</summary>
    private void Resample(Tilt tilt, RemainingTimeLaw? remaining, int running, double time)
    {
        var weights = _weights.AsSpan(0, running);
        double best = double.NegativeInfinity, sum = 0, squares = 0, logFactorNow = tilt.LogFactorAfter(_paths[0].Service);
        double likeliest = 0;
        for (int i = 0; i < running; i++)
        {
            var path = _paths[i];
            weights[i] = remaining?.Density(path.Service, path.Jobs.Unordered, time - path.Time) ?? 1;
            likeliest = Math.Max(likeliest, weights[i]);
        }

        for (int i = 0; i < running; i++)
        {
            var path = _paths[i];
            path.LogPotential = tilt.Theta * path.Time + (likeliest > 0 ? Math.Log(weights[i] / likeliest + WeightFloor) : 0);
            foreach (double finish in path.Jobs.Unordered)
            {
                path.LogPotential += logFactorNow - tilt.LogFactorAfter(finish);
            }

            best = Math.Max(best, weights[i] = path.LogWeight + path.LogPotential);
        }

        foreach (ref double weight in weights)
        {
            sum += weight = Math.Exp(weight - best);
            squares += weight * weight;
        }

        if (sum * sum > 0.7 * running * squares)
        {
            return;
        }

        // Systematic resampling: each path leaves, on average, its weight over the mean weight in copies.
        double mean = sum / running, logMean = best + Math.Log(mean), position = draws.Uniform() * mean;
        for (int i = 0, parent = 0; i < running; i++, position += mean)
        {
            while (position > weights[parent] && parent < running - 1)
            {
                position -= weights[parent++];
            }

            Particle original = _paths[parent], copy = _spare[i];
            copy.Jobs.CopyFrom(original.Jobs);
            (copy.Service, copy.Time, copy.LogWeight) = (original.Service, original.Time, logMean - original.LogPotential);
        }

        (_paths, _spare) = (_spare, _paths);
    }

    /// <summary>The jobs beside the tagged one on one path, which has taken so much time to give it so much service.</summary>
    private sealed class Particle
    {
        public readonly MinHeap<double> Jobs = new(double.PositiveInfinity);
        public double Service, Time, LogWeight, LogPotential;
    }
}
