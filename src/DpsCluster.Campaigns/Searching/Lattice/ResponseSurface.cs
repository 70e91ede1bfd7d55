using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace DpsCluster.Campaigns;

/// <summary>A least-squares problem over some trials: the terms of the quadratic, and the design matrix's factors.</summary>
/// <param name="Leverages">The diagonal of the hat matrix.</param>
internal sealed record Regression((int I, int J)[] Terms, int Dimensions, QR<double> Factors, double[] Leverages);

/// <summary>A quadratic fitted to one result, on the scale that suits it, with a cross-validated allowance for error.</summary>
internal sealed class ResponseSurface
{
    /// <summary>The allowance is this many times the largest leave-one-out residual.</summary>
    private const double SafetyFactor = 4;

    private const double Rounding = 1e-12, LeastPositive = 1e-99;

    /// <summary>The symmetric matrix A of z'Az, where z ends in 1.</summary>
    private readonly double[,] _form;
    private readonly int _dimensions;
    private readonly Scale _scale;

    /// <summary>The allowances below and above the fit, and the size of either in units of the result.</summary>
    private readonly double _below, _above, _width;

    private ResponseSurface(int slot, List<Trial> trials, Regression regression, double[]? outward, Scale scale)
    {
        (Slot, _dimensions, _scale) = (slot, regression.Dimensions, scale);
        var observed = Vector<double>.Build.Dense(trials.Count, row => Transform(trials[row].Values[slot]));
        var projected = regression.Factors.Q.TransposeThisAndMultiply(observed);
        var residuals = observed - regression.Factors.Q * projected;
        _form = new double[_dimensions + 1, _dimensions + 1];
        foreach (var ((i, j), coefficient) in regression.Terms.Zip(regression.Factors.Solve(observed)))
        {
            _form[i, j] = _form[j, i] = i == j ? coefficient : coefficient / 2;
        }

        // A simulated value's own half-width is noise, which needs no safety factor.
        double worst = 0, noise = 0;
        foreach (var (row, trial) in trials.Index())
        {
            var interval = Array.Find(trial.Uncertainties, one => one.Slot == slot && one.Flaw is null).Bounds;
            double halfWidth = (interval.High - interval.Low) / 2 * Slope(trial.Values[slot]);
            worst = Math.Max(worst, (Math.Abs(residuals[row]) - halfWidth) / (1 - regression.Leverages[row]));
            noise += halfWidth / trials.Count;
        }

        _below = _above = SafetyFactor * worst + noise + Rounding * (scale == Scale.Log ? 1 : observed.AbsoluteMaximum());
        _width = _above / Slope(trials.Select(trial => trial.Values[slot]).Order().ElementAt(trials.Count / 2));

        // Toward the edge of stability a result may have a pole, which no quadratic bounds.
        double trend = outward?.Select((part, i) => part * _form[i, _dimensions]).Sum() ?? 0;
        _below = trend < -_below / 100 ? double.PositiveInfinity : _below;
        _above = trend > _above / 100 ? double.PositiveInfinity : _above;
    }

    /// <summary>Increasing transforms. Means grow as 1 / (1 − load), but their reciprocals stay smooth.</summary>
    private enum Scale
    {
        Linear,
        Log,
        Reciprocal,
    }

    public int Slot { get; }

    /// <summary>The closest fit among the scales that the values allow.</summary>
    /// <param name="outward">The direction of the trials that have no value, if there are any.</param>
    public static ResponseSurface Fit(int slot, List<Trial> trials, Regression regression, double[]? outward) =>
        (trials.TrueForAll(trial => trial.Values[slot] > LeastPositive) ? Enum.GetValues<Scale>() : [Scale.Linear])
            .Select(scale => new ResponseSurface(slot, trials, regression, outward, scale))
            .MinBy(surface => surface._width)!;

    /// <summary>An axis's share in the variation of the fit.</summary>
    public double Influence(int axis)
    {
        double Variation(int i) => Enumerable.Range(0, _dimensions + 1).Sum(j => Math.Abs(_form[i, j]));
        double all = Enumerable.Range(0, _dimensions).Sum(Variation);
        return all > Rounding * Math.Abs(_form[_dimensions, _dimensions]) ? Variation(axis) / all : 0;
    }

    /// <summary>Bounds within a radius of a centre along each axis, by Taylor's expansion about the centre.</summary>
    public Bounds Over(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, bool withErrors)
    {
        double value = _form[_dimensions, _dimensions], reach = 0;
        for (int i = 0; i < _dimensions; i++)
        {
            double halfSlope = _form[i, _dimensions], bend = 0;
            for (int j = 0; j < _dimensions; j++)
            {
                halfSlope += _form[i, j] * centre[j];
                bend += Math.Abs(_form[i, j]) * radius[j];
            }

            value += centre[i] * (halfSlope + _form[i, _dimensions]);
            reach += radius[i] * (2 * Math.Abs(halfSlope) + bend);
        }

        double low = value - reach - (withErrors ? _below : 0), high = value + reach + (withErrors ? _above : 0);
        return low <= high ? new Bounds(Invert(low), Invert(high)) : Bounds.Any;
    }

    private double Transform(double value) =>
        _scale switch { Scale.Linear => value, Scale.Log => Math.Log(value), _ => -1 / value };

    private double Slope(double value) => _scale switch { Scale.Linear => 1, Scale.Log => 1 / value, _ => 1 / (value * value) };

    private double Invert(double fitted) =>
        _scale switch { Scale.Linear => fitted, Scale.Log => Math.Exp(fitted), _ => 1 / Math.Max(-fitted, LeastPositive) };
}
