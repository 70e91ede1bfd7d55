namespace DpsCluster.Queueing.Simulation.Means;

/// <summary>
/// How long a run must be before its intervals can be believed. The lengths, in jobs of all classes, follow from the model
/// alone: a rule that looked at the sample would pass most easily when the sample had missed the long cycles.
/// </summary>
internal sealed class RunDemands
{
    /// <summary>Relaxation times in a run, and the least number of any kind of event that counts as a fair sample.</summary>
    private const double Relaxations = 400, FairSample = 200;

    /// <summary>A mean is near enough normal after this many observations per squared skewness.</summary>
    private const double PerSquaredSkew = 100;

    /// <summary>No run is this long.</summary>
    private const double Unreachable = 1e12;

    private readonly DpsModel _model;
    private readonly Traffic[] _classes;
    private readonly double _forMainClasses, _forControls, _forWorkload;

    public RunDemands(DpsModel model)
    {
        _model = model;
        _classes = [.. Enumerable.Range(0, model.Classes.Length).Select(Describe)];
        var arriving = model.Classes.Where(jobClass => jobClass.Rate > 0).ToArray();
        HasFiniteVariance = arriving.All(jobClass => jobClass.Size.TailIndex > 2);

        // The workload forgets its past in a time of about λ E[X²] / (1 − ρ)², in which ρ times as many jobs arrive.
        ToSettle = Relaxations * model.Load * Controls.WorkVarianceRate(model) / Math.Pow(1 - model.Load, 2);

        _forMainClasses = _classes.Where(traffic => traffic.Load >= 0.1 * model.Load / arriving.Length).Max(t => t.ToSample);

        // A regression needs jobs that have met others, and a fair sample of whatever carries the controls' variance.
        double batches = _classes.Max(traffic => traffic.ForBatches * traffic.Load / model.Load);
        double meetings = 5 * FairSample / (model.Load * Controls.BatchShare(model));
        _forControls = Math.Max(meetings, Math.Max(batches, ForMoment(arriving, 1)));
        _forWorkload = Math.Max(_forControls, ForMoment(arriving, 2));
    }

    public bool HasFiniteVariance { get; }

    /// <summary>The length that the load demands.</summary>
    public double ToSettle { get; }

    public bool CanSettle => ToSettle < Unreachable;

    /// <summary>
    /// How far past its length a slice may go to end its cycle: so far that a run that can settle never gets there.
    /// </summary>
    public long Overrun(long jobs) => CanSettle ? (long)Math.Max(1 << 28, ToSettle / 4) : Math.Max(1 << 20, 4 * jobs);

    /// <summary>
    /// The length that gives a fair sample of the sizes and batches of a class, and of those that carry the load.
    /// </summary>
    public double ToSample(int classIndex) =>
        Math.Max(_forMainClasses, classIndex == Query.AllClasses ? 0 : _classes[classIndex].ToSample);

    /// <summary>
    /// A few long cycles carry much of the variance, which skews the estimate and lets the controls fit those cycles too well.
    /// Both errors fade as the run grows, and are larger under heavy tails; the coverage study sets the constants.
    /// </summary>
    public double Widening(int classIndex, double jobs) =>
        1 + 0.1 * ToSample(classIndex) / jobs + (jobs >= _forWorkload ? 0.22 : 0.4) * Math.Sqrt(ToSettle / jobs);

    /// <summary>How many of the <see cref="Controls"/> a run of this length can use.</summary>
    public int UsableControls(double jobs) =>
        !(jobs >= ToSettle && jobs >= _forControls) ? 0 : jobs >= _forWorkload ? Controls.Count : Controls.Workload;

    /// <summary>
    /// A relative allowance for delays that the run has seen too seldom for its variance to show them: meetings with a rare
    /// class of huge jobs, or any meeting at all at a tiny load. Each is sized by its light-traffic order of magnitude.
    /// </summary>
    public double Unseen(int classIndex, double jobs, ReadOnlySpan<double> shareOfArea)
    {
        double bias = 0, variance = 0, time = jobs / _model.Load, lightest = _model.Classes.Min(jobClass => jobClass.Weight);
        for (int j = 0; j < _classes.Length; j++)
        {
            var other = _classes[j];
            if (other.Load == 0)
            {
                continue;
            }

            double effect, events;
            if (classIndex == Query.AllClasses)
            {
                // The class's own jobs, and what they do to a job of mean size.
                double own = jobs < other.ToSample ? Math.Max(shareOfArea[j], other.Load / _model.Load) : 0;
                effect = own + other.Load * (1 + 1 / other.Mean) * Math.Min(other.Burst, other.Crowd / lightest);
                events = time * other.BurstRate * (own > 0 ? 1 : Math.Min(1, _model.Load * (other.Burst + 1)));
            }
            else
            {
                var own = _classes[classIndex];
                double ratio = other.Crowd / _model.Classes[classIndex].Weight, overlap = other.Burst + own.Burst;
                effect = other.Load * (1 + own.Mean / other.Mean) * Math.Min(other.Burst / own.Mean, ratio);
                events = time * Math.Min(Math.Min(other.BurstRate, own.BurstRate), other.BurstRate * own.BurstRate * overlap);
            }

            if (events < FairSample || jobs < other.ToSample)
            {
                bias += effect;
                variance += effect * effect / events;
            }
        }

        // The jump chain ends a holding time at every arrival, so only arrivals during a class's own service make up its size.
        if (classIndex != Query.AllClasses && time * _classes[classIndex].Load * _model.Load is < FairSample and var arrivals)
        {
            double shortfall = _model.Load * _classes[classIndex].Burst;
            bias += shortfall;
            variance += shortfall * shortfall / arrivals;
        }

        return 2 * Math.Min(bias, Math.Sqrt(variance)) / (1 - _model.Load);
    }

    /// <summary>
    /// The observations that the mean of B^power needs, for B drawn from these classes in proportion to their rates.
    /// </summary>
    private static double ForMoment(JobClass[] classes, int power)
    {
        double rate = classes.Sum(jobClass => jobClass.Rate), second = 0, third = 0, demand = 0;
        foreach (var jobClass in classes)
        {
            double share = jobClass.Rate / rate, index = jobClass.Size.TailIndex / power;
            if (index > 3.5)
            {
                second += share * jobClass.Size.Moment(2 * power);
                third += share * jobClass.Size.Moment(3 * power);
            }
            else if (index > 2 && power == 1)
            {
                // The skewness is infinite or nearly so. A sample of n misses about 2 (10 / n)^(1 − 2/α) of the variance.
                demand = Math.Max(demand, 10 * Math.Pow(10, Math.Max(3, index / (index - 2))) / share);
            }
            else
            {
                return double.PositiveInfinity;
            }
        }

        double skew = third / second / Math.Sqrt(second);
        return double.MaxNumber(demand, PerSquaredSkew * skew * skew);
    }

    private Traffic Describe(int k)
    {
        var jobClass = _model.Classes[k];
        if (jobClass.Rate == 0)
        {
            return default;
        }

        // E[K³]⁴ / E[K⁴]³ is the chance of the batches that make up K's high moments, when they are rare.
        double unit = _model.Load / _model.Rate, share = jobClass.Rate / _model.Rate, crowd = 1 + _model.Companions(k, k);
        double third = BatchMoment(k, 3), fourth = BatchMoment(k, 4);
        double forBatches = FairSample / share * Math.Pow(fourth / third, 3) / third;
        double burst = jobClass.Size.Moment(2) / jobClass.Size.Mean + (crowd - 1) * jobClass.Size.Mean;
        double toSample = Math.Max(forBatches, ForMoment([jobClass], 1) / share);
        return new(jobClass.Load, jobClass.Size.Mean / unit, burst / unit, crowd * jobClass.Weight, forBatches, toSample);
    }

    /// <summary>E[K^order] / E[K] for the number K of class k jobs in a batch, at order 3 or 4.</summary>
    private double BatchMoment(int k, int order)
    {
        if (_model.Classes[k].Batch is { } law)
        {
            double second = law.FactorialMoment(2), third = law.FactorialMoment(3);
            return 1 + (order == 3 ? 3 * second + third : 7 * second + 6 * third + law.FactorialMoment(4)) / law.Mean;
        }

        return _model.JointBatches.IsEmpty
            ? 1
            : _model.JointBatches.Sum(batch => batch.Rate * Math.Pow(batch.Jobs[k], order)) / _model.Classes[k].Rate;
    }

    /// <summary>A class's arrivals, with time in mean job sizes.</summary>
    /// <param name="Burst">The work of the batch that a unit of its work comes in.</param>
    /// <param name="Crowd">The weight of the batch that one of its jobs comes in.</param>
    private readonly record struct Traffic(
        double Load, double Mean, double Burst, double Crowd, double ForBatches, double ToSample)
    {
        public double BurstRate => Load / Burst;
    }
}
