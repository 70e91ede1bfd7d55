namespace DpsCluster.Queueing.Simulation.Means;

/// <summary>
/// Estimates a mean sojourn time as area over jobs, after taking out of both their least-squares projections on the controls.
/// With no controls it is the plain regenerative estimator.
/// </summary>
internal readonly ref struct ControlledRatio
{
    /// <summary>
    /// A control that the earlier ones explain but for this share of its variance adds only rounding, and is dropped.
    /// </summary>
    private const double Redundant = 1e-6;

    /// <summary>
    /// So is one that adds a sum this many standard deviations from 0: it is balanced by an event that the run has missed,
    /// and would pass for the time itself.
    /// </summary>
    private const double Implausible = 4;

    private readonly ReadOnlySpan<double> _tally;
    private readonly int _controls;

    /// <summary>The Cholesky factor of the controls' products; a dropped control has a column of zeros.</summary>
    private readonly double[] _factor = new double[Controls.Count * Controls.Count];

    /// <summary>The controls' sums in an orthonormal basis of the controls: about standard normal.</summary>
    private readonly double[] _drift = new double[Controls.Count];

    /// <param name="controls">How many of the controls to use, from the first.</param>
    public ControlledRatio(ReadOnlySpan<double> tally, int controls)
    {
        _tally = tally;
        for (int i = 0, start = MeanTally.ControlProducts; i < controls; start += ++i)
        {
            var row = _factor.AsSpan(i * Controls.Count, Controls.Count);
            _controls = i;
            Whiten(tally[start..], row);
            double square = tally[start + i], left = square - Dot(row, row);
            double drift = (tally[MeanTally.ControlSums + i] - Dot(row, _drift)) / Math.Sqrt(left);
            if (left > Redundant * square && Math.Abs(drift) < Implausible)
            {
                (row[i], _drift[i]) = (Math.Sqrt(left), drift);
            }
        }

        _controls = controls;
    }

    /// <summary>A class's mean sojourn time and its standard error, in mean job sizes; NaN if it had no job.</summary>
    public (double Value, double Error) Of(int classIndex)
    {
        var sums = MeanTally.OfClass(_tally, classIndex);
        Span<double> area = stackalloc double[Controls.Count];
        Span<double> jobs = stackalloc double[Controls.Count];
        Whiten(sums[MeanTally.AreaByControls..], area);
        Whiten(sums[MeanTally.JobsByControls..], jobs);

        double count = sums[MeanTally.Jobs] - Dot(jobs, _drift), ratio = (sums[MeanTally.Area] - Dot(area, _drift)) / count;
        double residual = sums[MeanTally.AreaSquared] - Dot(area, area)
            - 2 * ratio * (sums[MeanTally.AreaByJobs] - Dot(area, jobs))
            + ratio * ratio * (sums[MeanTally.JobsSquared] - Dot(jobs, jobs));

        // The difference cannot resolve less than the rounding of its terms.
        residual = Math.Max(residual, 1e-13 * sums[MeanTally.AreaSquared]);
        double groups = _tally[MeanTally.Groups];
        return (ratio, Math.Sqrt(residual * groups / Math.Max(1, groups - 1 - _controls)) / count);
    }

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>Turns products with the controls into products with an orthonormal basis of them.</summary>
    private void Whiten(scoped ReadOnlySpan<double> products, scoped Span<double> whitened)
    {
        for (int i = 0; i < _controls; i++)
        {
            var row = _factor.AsSpan(i * Controls.Count, i + 1);
            whitened[i] = row[i] > 0 ? (products[i] - Dot(row[..i], whitened)) / row[i] : 0;
        }
    }
}
