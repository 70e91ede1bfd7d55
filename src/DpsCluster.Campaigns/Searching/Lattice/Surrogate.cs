using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace DpsCluster.Campaigns;

/// <summary>
/// Bounds on the results within a box, from a <see cref="ResponseSurface"/> for each, in the logarithms of the stepped axes.
/// Weights act by their ratios, so in logarithms a ray of equal ratios is a straight line of constant width.
/// </summary>
internal sealed class Surrogate
{
    private readonly (double Centre, double Radius)[] _extents;
    private readonly Bounds[] _bounds;
    private readonly double[] _centre, _radius, _influence;
    private readonly ResponseSurface[] _surfaces = [];

    /// <param name="unfitted">Bounds on all coordinates and slots that hold anywhere.</param>
    /// <param name="results">The places among them to fit. They keep those bounds if the trials are too few.</param>
    /// <param name="trials">Those within the box.</param>
    public Surrogate(Box box, Bounds[] unfitted, int[] results, List<Trial> trials)
    {
        _extents = [.. box.Axes.Select((_, i) => box.Extent(i))];
        _bounds = [.. unfitted];
        (_centre, _radius) = (new double[_extents.Length], new double[_extents.Length]);
        _influence = Array.ConvertAll(_extents, extent => extent.Radius);
        var valued = trials.FindAll(trial => trial.HasValue);
        var terms = Terms(box);
        if (valued.Count < 1.5 * terms.Length || results.Length == 0)
        {
            return;
        }

        var design = Matrix<double>.Build.DenseOfRowArrays(
            valued.Select(Scaled).Select(z => Array.ConvertAll(terms, term => z[term.I] * z[term.J])));
        var qr = design.QR(QRMethod.Thin);
        double[] leverages = [.. qr.Q.PointwiseMultiply(qr.Q).RowSums()];
        if (qr.R.Diagonal().AbsoluteMinimum() < 1e-6 || leverages.Max() > 1 - 1e-6)
        {
            return;
        }

        var valueless = trials.Where(trial => !trial.HasValue).Select(Scaled).ToList();
        double[]? outward = valueless.Count == 0
            ? null
            : [.. _extents.Select((_, i) => valueless.Average(z => z[i]) - valued.Average(trial => Scaled(trial)[i]))];
        var regression = new Regression(terms, _extents.Length, qr, leverages);
        _surfaces = Array.ConvertAll(results, slot => ResponseSurface.Fit(slot, valued, regression, outward));
        _influence = [.. _extents.Select((extent, i) => 1e-3 * extent.Radius + _surfaces.Sum(surface => surface.Influence(i)))];

        double[] Scaled(Trial trial) => [.. box.Axes.Select((axis, i) => Scale(i, axis.Log(trial.Values[axis.Index]))), 1];
    }

    public bool IsFitted => _surfaces.Length > 0;

    /// <summary>The products z_I z_J of a quadratic over a box, where the place after the last axis stands for 1.</summary>
    public static (int I, int J)[] Terms(Box box)
    {
        int one = box.Axes.Length;
        int[] varied = [.. Enumerable.Range(0, one).Where(i => box.CountAlong(i) > 1), one];
        return [.. varied.SelectMany(i => varied.Where(j => i < j || (i == j && (i == one || box.CountAlong(i) > 2)))
            .Select(j => (i, j)))];
    }

    /// <summary>Bounds on all coordinates and slots over a part of the box, good until the next call.</summary>
    /// <param name="withErrors">False for the fitted values alone.</param>
    public ReadOnlySpan<Bounds> Over(Box part, bool withErrors)
    {
        for (int i = 0; i < _extents.Length; i++)
        {
            var (centre, radius) = part.Extent(i);
            (_centre[i], _radius[i]) = (Scale(i, centre), radius == 0 ? 0 : radius / _extents[i].Radius);
            _bounds[part.Axes[i].Index] = new Bounds(part.Low[i], part.High[i]);
        }

        foreach (var surface in _surfaces)
        {
            _bounds[surface.Slot] = surface.Over(_centre, _radius, withErrors);
        }

        return _bounds;
    }

    /// <summary>Whether a trial's results agree with the bounds at its point.</summary>
    public bool Predicts(Box point, Trial trial)
    {
        Over(point, withErrors: true);
        var intervals = trial.Intervals();
        return !trial.HasValue
            || Array.TrueForAll(_surfaces, surface => (intervals[surface.Slot] - _bounds[surface.Slot]).Contains(0));
    }

    /// <summary>The axis along which the results vary most within a part of the box.</summary>
    public int AxisToSplit(Box part)
    {
        var (best, most) = (0, -1.0);
        for (int i = 0; i < _extents.Length; i++)
        {
            double variation = part.Low[i] == part.High[i] ? -1
                : _extents[i].Radius == 0 ? 0 : _influence[i] * part.Extent(i).Radius / _extents[i].Radius;
            (best, most) = variation > most ? (i, variation) : (best, most);
        }

        return best;
    }

    /// <summary>From −1 to 1 across the box.</summary>
    private double Scale(int i, double log) => _extents[i].Radius == 0 ? 0 : (log - _extents[i].Centre) / _extents[i].Radius;
}
