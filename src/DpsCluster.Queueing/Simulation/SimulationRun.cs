namespace DpsCluster.Queueing.Simulation;

/// <summary>An experiment's slices 0, 1, 2, … merged in that order, so that the result does not depend on who ran them.</summary>
/// <param name="jobLimit">The run's greatest length; the slice that would pass it is cut short.</param>
internal sealed class SimulationRun(Experiment experiment, double confidence, long jobLimit)
{
    private readonly Estimate[] _estimates = new Estimate[experiment.QueryIndexes.Length];
    private double[]? _total;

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
        _total = _total is null ? tally.ToArray() : experiment.Merge(_total, tally);
        Jobs += NextSliceJobs;
        Slices++;
        experiment.Estimate(_total, confidence, _estimates);
    }

    /// <summary>Runs slices on this thread until every estimate meets the precision, or to the limit if that is null.</summary>
    public SimulationRun RunUntil(double? precision, long seed, CancellationToken cancel)
    {
        while (!AtLimit && !(precision is { } asked && Meets(asked)))
        {
            Add(experiment.RunSlice(seed, Slices, NextSliceJobs, cancel));
        }

        return this;
    }
}
