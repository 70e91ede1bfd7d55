namespace DpsCluster.Queueing.Simulation;

/// <summary>The groups of a <see cref="PathExperiment"/>'s run, and the intervals that all its statistics share.</summary>
internal abstract class PathTotal(PathExperiment experiment) : IRunTotal
{
    /// <summary>The regression takes one control for so many groups.</summary>
    private const int GroupsPerControl = 6;

    /// <summary>A row of the table holds the group's jobs, its controls, and then the statistic's columns.</summary>
    private const int FirstColumn = 1 + InnovationControls.Count;

    private readonly GroupTable _groups = new();
    private RatioEstimator? _estimator;
    private double _askedJobs, _pathJobs;
    private int _slices;
    private bool _gaveUp;

    protected RunPlan Plan => experiment.Plan;

    protected int Groups => _groups.Count;

    protected RatioEstimator Estimator => _estimator ??= new RatioEstimator(
        [
            .. Enumerable.Range(1, experiment.UsesControls ? Math.Min(InnovationControls.Count, Groups / GroupsPerControl) : 0)
                .Select(_groups.Column),
        ],
        Groups);

    private RunSize Size => new(_pathJobs, _pathJobs / _slices);

    public void Add(ReadOnlySpan<double> tally)
    {
        (_askedJobs, _gaveUp, _estimator) = (_askedJobs + tally[0], _gaveUp || tally[1] > 0, null);
        _slices++;
        for (tally = tally[2..]; !tally.IsEmpty; tally = tally[(1 + (int)tally[0])..])
        {
            var group = tally.Slice(1, (int)tally[0]);
            _groups.Add([.. group[..FirstColumn], .. ColumnsOf(group[FirstColumn..], Groups)]);
            _pathJobs += group[0];
        }

        SliceAdded(_groups.Compact());
    }

    public Estimate Estimate(int query, double confidence)
    {
        var asked = experiment.Queries[query];
        var length = Plan.LengthFor(asked);
        var estimate = Measure(query, asked, confidence);
        string? flaw = Plan.Flaw(asked) ?? (asked.Metric.IsSlowdown() ? Plan.LeastSizes.Flaw(asked, estimate.Value) : null);
        if (_gaveUp)
        {
            // More slices cannot correct this, and an interval of no width ends the run.
            return new Estimate(estimate.Value, 0, 0, IntervalStatus.NoValidInterval, "a busy period was too long to simulate");
        }

        if (flaw is not null)
        {
            return double.IsNaN(estimate.Value)
                ? RatioSummary.Missing
                : estimate with { Status = IntervalStatus.NoValidInterval, Note = flaw };
        }

        // The demand is on the path's own jobs, and a run's length also counts those of its copies.
        double perPathJob = Math.Max(1, Math.Round(_askedJobs / _pathJobs));
        estimate = estimate with { LeastJobs = length.For(asked) * perPathJob };
        return length.Shortfall(asked, _askedJobs / perPathJob, perPathJob) is { } shortfall
            ? estimate with { Status = IntervalStatus.TooShort, Note = shortfall }
            : estimate;
    }

    /// <summary>The columns that a group's record adds to the table.</summary>
    protected virtual double[] ColumnsOf(ReadOnlySpan<double> record, int group) => record.ToArray();

    /// <param name="places">Each group's new place, if groups have been joined.</param>
    protected virtual void SliceAdded(int[]? places)
    {
    }

    protected abstract Estimate Measure(int index, Query query, double confidence);

    protected double[] Column(int column) => _groups.Column(FirstColumn + column);

    /// <param name="observed">How many jobs were timed; infinite for an average over time.</param>
    protected Estimate Mean(Query query, double[] y, double[] n, double observed, double confidence)
    {
        var ratio = Estimator.FromGroups(y, n);
        if (!(Vectors.Sum(y) > 0) || !double.IsFinite(ratio.Value))
        {
            return RatioSummary.Missing;
        }

        // Frequent tiny delays can make a variance look settled before the rare one that carries the mean has been seen.
        var (halfWidth, isValid) = ratio.Interval(confidence, UnseenShare(observed, confidence), ratio.Value);
        double unmet = ratio.Value * (RatioSummary.UnseenEvents(confidence) / observed + Rounding(query));
        double rare = Plan.RareEvents.Allowance(query, Math.Abs(ratio.Value), Size, observed);
        var estimate = ratio.Within(double.Hypot(Widening(query) * halfWidth, double.Hypot(unmet, rare)), isValid);
        return estimate with { Noise = ratio.Noise(confidence) / ratio.Value };
    }

    /// <inheritdoc cref="RareEvents.Allowance"/>
    protected Estimate Probability(
        Query query, double[] y, double[] n, double observed, double confidence, Func<double, double>? tail = null)
    {
        if (!(Vectors.Sum(n) > 0))
        {
            return RatioSummary.Missing;
        }

        if (Vectors.Sum(y) == 0)
        {
            double unseen = UnseenShare(observed, confidence);
            double bound = unseen + Plan.RareEvents.Allowance(query, Math.Min(1, unseen), Size, observed, tail);
            return new Estimate(double.NaN, 0, Math.Min(1, bound), IntervalStatus.NeverObserved);
        }

        var ratio = Estimator.FromGroups(y, n);
        var (halfWidth, isValid) = ProbabilityInterval(query, ratio, observed, confidence, tail);
        return ratio.Within(halfWidth, isValid, most: 1) with { Noise = ratio.Noise(confidence) / ratio.Value };
    }

    protected (double HalfWidth, bool IsValid) ProbabilityInterval(
        Query query, RatioSummary ratio, double observed, double confidence, Func<double, double>? tail)
    {
        var (halfWidth, isValid) = ratio.Interval(confidence, UnseenShare(observed, confidence), 1);
        double rare = Plan.RareEvents.Allowance(query, Math.Clamp(ratio.Value, 0, 1), Size, observed, tail);
        return (double.Hypot(Widening(query) * halfWidth, double.Hypot(rare, ratio.Value * Rounding(query))), isValid);
    }

    /// <summary>
    /// Near the least run length a few long cycles carry the variance, and a run with too few of them underestimates both the
    /// mean and its variance. The constant is fitted.
    /// </summary>
    private double Widening(Query query) => 1 + 0.25 * Math.Sqrt(Math.Min(1, Plan.LengthFor(query).For(query) / _pathJobs));

    /// <summary>A bound on the share of the time in kinds of cycle that the run has not sampled, if each is a long one.</summary>
    private double UnseenShare(double observed, double confidence) =>
        RatioSummary.UnseenEvents(confidence) * (Plan.LongCycleJobs / _pathJobs + (1 + Plan.Companions) / observed);

    private double Rounding(Query query) => experiment.Rounding + (query.IsOverall || query.GivenSize(Plan.Model) == 0 ? 0
        : Plan.ClockRounding / (query.GivenSize(Plan.Model) ?? Plan.Model.Classes[query.Class].Size.Mean));
}
