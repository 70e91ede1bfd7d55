namespace DpsCluster.Queueing.Simulation;

/// <summary>An experiment's slices 0, 1, 2, … merged in that order, so that the result does not depend on who ran them.</summary>
/// <param name="jobLimit">The run's greatest length; the slice that would pass it is cut short.</param>
internal sealed class SimulationRun(Experiment experiment, double confidence, long jobLimit)
{
    /// <summary>Estimates that end one by one are renewed only when the run has grown by this factor, or has ended.</summary>
    private const double LeastGrowth = 1.02;

    private readonly Estimate[] _estimates = new Estimate[experiment.QueryIndexes.Length];
    private readonly bool[] _ended = new bool[experiment.QueryIndexes.Length];
    private IRunTotal? _total;
    private long _estimatedAt;

    public Experiment Experiment => experiment;

    /// <summary>The number of slices merged, which is also the number of the next.</summary>
    public int Slices { get; private set; }

    /// <summary>The sum of the lengths asked of the merged slices.</summary>
    public long Jobs { get; private set; }

    public bool AtLimit => Jobs >= jobLimit;

    public ReadOnlySpan<Estimate> Estimates => _estimates;

    public long NextSliceJobs => SliceJobs(Jobs);

    /// <summary>The length of the slice that starts after so many jobs; 0 at the limit.</summary>
    public long SliceJobs(long jobsBefore) => Math.Min(experiment.SliceJobs(jobsBefore), jobLimit - jobsBefore);

    public bool Meets(double precision) => Array.TrueForAll(_estimates, estimate => estimate.Meets(precision));

    /// <summary>Merges the tally of the next slice.</summary>
    public void Add(ReadOnlySpan<double> tally)
    {
        (_total ??= experiment.NewTotal()).Add(tally);
        Jobs += NextSliceJobs;
        Slices++;
        if (experiment.EndsTogether || AtLimit || Jobs >= LeastGrowth * _estimatedAt)
        {
            _estimatedAt = Jobs;
            for (int i = 0; i < _estimates.Length; i++)
            {
                _estimates[i] = _ended[i] ? _estimates[i] : _total.Estimate(i, confidence);
            }
        }
    }

    /// <summary>
    /// The stopping rule, as a forecast of the run's final length. That is its present length once every estimate has the
    /// precision that it needs, or at the limit.
    /// </summary>
    /// <param name="precisionOf">The precision that each estimate needs; null for a run of fixed length.</param>
    public long JobsWanted(Func<int, double>? precisionOf)
    {
        if (precisionOf is null || AtLimit)
        {
            return jobLimit;
        }

        double wanted = Slices == 0 ? NextSliceJobs : 0;
        for (int i = 0; i < _estimates.Length && Slices > 0; i++)
        {
            wanted = Math.Max(wanted, JobsWanted(_estimates[i], precisionOf(i)));
        }

        return wanted == 0 ? Jobs : Math.Clamp((long)Math.Min(wanted, 9e18), Jobs + 1, jobLimit);
    }

    /// <summary>
    /// Keeps the estimates that have their precision as they are, however long the others need, unless the experiment's
    /// estimates end together.
    /// </summary>
    public void EndSatisfied(Func<int, double>? precisionOf)
    {
        for (int i = 0; precisionOf is not null && !experiment.EndsTogether && i < _estimates.Length; i++)
        {
            _ended[i] |= _estimates[i].Meets(precisionOf(i));
        }
    }

    /// <summary>Runs slices on this thread until every estimate meets the precision, or to the limit if that is null.</summary>
    public SimulationRun RunUntil(double? precision, long seed, CancellationToken cancel)
    {
        Func<int, double>? precisionOf = precision is { } asked ? _ => asked : null;
        while (JobsWanted(precisionOf) > Jobs)
        {
            Add(experiment.RunSlice(seed, Slices, NextSliceJobs, cancel));
            EndSatisfied(precisionOf);
        }

        return this;
    }

    /// <summary>A forecast of the length that one estimate needs; 0 if it has what it needs.</summary>
    private double JobsWanted(Estimate estimate, double precision)
    {
        double growth = estimate.Status == IntervalStatus.NeverObserved
            ? double.PositiveInfinity
            : Math.Pow((estimate.Noise ?? estimate.RelativeHalfWidth) / precision, 2);

        // If its noise is small enough, it waits for something that the run has yet to see.
        return estimate.Meets(precision) ? 0 : Math.Max(estimate.LeastJobs, Jobs * (growth > 1 ? growth : 1.5) + 1);
    }
}
