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
    /// Keeps an estimate as it is however long the others need, unless the experiment's estimates end together.
    /// </summary>
    public void End(int estimate) => _ended[estimate] = !experiment.EndsTogether;

    /// <summary>Runs slices on this thread until every estimate meets the precision, or to the limit if that is null.</summary>
    public SimulationRun RunUntil(double? precision, long seed, CancellationToken cancel)
    {
        while (!AtLimit && !(precision is { } asked && Meets(asked)))
        {
            Add(experiment.RunSlice(seed, Slices, NextSliceJobs, cancel));
            for (int i = 0; i < _estimates.Length; i++)
            {
                if (precision is { } target && _estimates[i].Meets(target))
                {
                    End(i);
                }
            }
        }

        return this;
    }
}
