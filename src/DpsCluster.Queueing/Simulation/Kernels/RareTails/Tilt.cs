namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// A change of law that favours a long stay S of a tagged job of size b by about e^(θS). Time is the job's attained
/// service s: S = ∫ (1 + N) ds, and jobs come at the rate λ (1 + N). With no limit that is a branching process, whose
/// exponential tilt is another: a job present from s to s + r is favoured by φ = exp ∫ ψ over that time, where
/// ψ(s) = θ + c λ (E[φ(s, B)] − 1) and c = 1. With a limit a job also keeps others out, so c is less.
/// </summary>
internal sealed class Tilt
{
    private readonly SizeBins _bins;
    private readonly double _stepsPerService;

    /// <summary>∫ ψ from the start of each step to the horizon.</summary>
    private readonly double[] _logFactors;

    private Tilt(SizeBins bins, double horizon, double theta, int steps)
    {
        (_bins, Horizon, Theta, _stepsPerService) = (bins, horizon, theta, steps / horizon);
        (_logFactors, Steps) = (new double[steps + 2], new TiltedBins[steps]);
    }

    /// <summary>b, the attained service at which the path ends.</summary>
    public double Horizon { get; }

    public double Theta { get; }

    /// <summary>The arrivals in each of the equal steps up to the horizon.</summary>
    public TiltedBins[] Steps { get; }

    /// <summary>The jobs present at the start. Their mass is the ratio of their count's law.</summary>
    public TiltedBins Start { get; private set; } = null!;

    /// <summary>The true law.</summary>
    public static Tilt None(SizeBins bins, double horizon) => Solve(bins, horizon, 0, 0, 1)!;

    /// <summary>Solves for ψ backwards from the horizon; null if θ is so large that it blows up.</summary>
    /// <param name="offspring">c: by how much one more job present raises the number who can be followed by an arrival.</param>
    public static Tilt? Solve(SizeBins bins, double horizon, double theta, double offspring, int steps)
    {
        var tilt = new Tilt(bins, horizon, theta, steps);
        double rate = bins.Arriving.Masses.Sum(), length = horizon / steps, psi = 0;
        for (int step = steps - 1; step >= 0; step--)
        {
            double middle = (step + 0.5) * length, change;
            int trials = 0;
            do
            {
                // Newton's method, since a job's log factor includes the part of this step that it lives through.
                tilt._logFactors[step] = tilt._logFactors[step + 1] + psi * length;
                var arrivals = tilt.Steps[step] = tilt.Favour(bins.Arriving.Masses, bins.Means, middle);
                double slope = 1 - offspring * arrivals.Load(bins.Means, length / 2);
                change = (theta + offspring * (arrivals.Mass - rate) - psi) / slope;
                if (!(slope > 0) || !double.IsFinite(change) || ++trials > 200)
                {
                    return null;
                }

                psi += Math.Min(change, 4 / length);
            }
            while (Math.Abs(change) > 1e-8 * Math.Abs(psi));
        }

        tilt.Start = tilt.Favour(bins.Present.Masses, bins.Middles, 0);
        return double.IsFinite(tilt.Start.Mass) ? tilt : null;
    }

    /// <summary>∫ ψ from an attained service to the horizon.</summary>
    public double LogFactorAfter(double service)
    {
        double position = Math.Min(service * _stepsPerService, Steps.Length);
        int step = (int)position;
        return Linear.Between(_logFactors[step], _logFactors[step + 1], position - step);
    }

    /// <summary>Whether every job of a bin that is present at an attained service stays to the horizon.</summary>
    public bool Outlasts(int bin, double service) => service + _bins.Edges[bin] >= Horizon || bin == _bins.Means.Length - 1;

    private TiltedBins Favour(double[] masses, double[] sizes, double service)
    {
        double logFactor = LogFactorAfter(service);
        return new TiltedBins(masses, Array.ConvertAll(sizes, size => logFactor - LogFactorAfter(service + size)));
    }

    /// <summary>Bins whose masses are multiplied by φ.</summary>
    internal sealed class TiltedBins
    {
        private readonly double[] _masses;
        private AliasTable? _table;

        public TiltedBins(double[] masses, double[] logFactors)
        {
            (_masses, LogFactors) = (new double[masses.Length], logFactors);
            for (int bin = 0; bin < masses.Length; bin++)
            {
                Mass += _masses[bin] = masses[bin] > 0 ? masses[bin] * Math.Exp(logFactors[bin]) : 0;
            }
        }

        /// <summary>ln φ, by bin.</summary>
        public double[] LogFactors { get; }

        public double Mass { get; }

        public int Draw(Draws draws) => (_table ??= new AliasTable(_masses)).Pick(draws.Uniform());

        /// <summary>Σ mass · size, with sizes cut off at a length.</summary>
        public double Load(double[] sizes, double longest)
        {
            double load = 0;
            for (int bin = 0; bin < sizes.Length; bin++)
            {
                load += _masses[bin] * Math.Min(sizes[bin], longest);
            }

            return load;
        }
    }
}
