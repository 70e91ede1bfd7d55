namespace DpsCluster.Campaigns;

/// <summary>
/// A quadratic in each result, fitted around a point. Results are smooth, so the goal's own expressions are evaluated on
/// these and keep their kinks exactly. A move z changes each continuous axis by about the fraction z of its value.
/// </summary>
internal sealed class LocalModel
{
    /// <summary>Near 0, a move on a linear axis is a fraction of this much of the axis's span.</summary>
    private const double LeastScale = 1e-4;

    private readonly SearchedAxis[] _axes;
    private readonly double[] _centre, _scales, _constants;
    private readonly double[,] _slopes;
    private readonly double[,,] _curvatures;
    private readonly int _firstSlot;

    public LocalModel(Goal goal, Trial centre)
    {
        _axes = Array.FindAll(goal.Axes, axis => axis.IsContinuous);
        _centre = centre.Values;
        _constants = [.. _centre];
        _firstSlot = goal.Axes[^1].Index + 1;
        _scales = Array.ConvertAll(_axes, axis => axis.Range.IsLog
            ? Math.Min(1, Math.Log(axis.Most / axis.Least))
            : Math.Clamp(Math.Abs(_centre[axis.Index]), LeastScale * (axis.Most - axis.Least), axis.Most - axis.Least));
        _slopes = new double[_centre.Length, Dimensions];
        _curvatures = new double[_centre.Length, Dimensions, Dimensions];
        Lower = [.. _axes.Select((axis, i) => MoveTo(i, axis.Least))];
        Upper = [.. _axes.Select((axis, i) => MoveTo(i, axis.Most))];
    }

    public int Dimensions => _axes.Length;

    /// <summary>The number of coordinates and slots.</summary>
    public int Length => _centre.Length;

    /// <summary>The moves that reach the ends of the ranges.</summary>
    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>
    /// Fits by differences over a spacing, one-sided beside an edge. False if some axis has values on neither side.
    /// </summary>
    public bool Fit(Problem problem, double spacing)
    {
        try
        {
            return FitInOrder(problem, spacing);
        }
        catch (SearchPausedException)
        {
            problem.LookAhead(Stencil(problem, spacing), values => problem.Evaluate(values));
            throw;
        }
    }

    /// <summary>The coordinates after a move, and the results expected there.</summary>
    public double[] Predict(ReadOnlySpan<double> move)
    {
        double[] values = new double[Length];
        Predict(move, values);
        return values;
    }

    public void Predict(ReadOnlySpan<double> move, Span<double> values)
    {
        _constants.CopyTo(values);
        for (int i = 0; i < Dimensions; i++)
        {
            var axis = _axes[i];
            double start = _centre[axis.Index], change = move[i] * _scales[i];
            values[axis.Index] = Math.Clamp(axis.Range.IsLog ? start * Math.Exp(change) : start + change, axis.Least, axis.Most);
        }

        for (int slot = _firstSlot; slot < Length; slot++)
        {
            double change = 0;
            for (int i = 0; i < Dimensions; i++)
            {
                change += move[i] * (_slopes[slot, i] + Slope(slot, i, move)) / 2;
            }

            values[slot] += change;
        }
    }

    /// <summary>How fast the predicted values change along one axis, after a move.</summary>
    public void Rates(ReadOnlySpan<double> move, ReadOnlySpan<double> values, int along, Span<double> rates)
    {
        var axis = _axes[along];
        rates.Clear();
        rates[axis.Index] = _scales[along] * (axis.Range.IsLog ? values[axis.Index] : 1);
        for (int slot = _firstSlot; slot < Length; slot++)
        {
            rates[slot] = Slope(slot, along, move);
        }
    }

    /// <summary>A result's greatest curvature along an axis, of either sign.</summary>
    public double Curvature(int slot) => Enumerable.Range(0, Dimensions).Max(i => Math.Abs(_curvatures[slot, i, i]));

    /// <summary>Shifts each quadratic to pass through the results found after a move.</summary>
    public void PassThrough(ReadOnlySpan<double> move, double[] found)
    {
        double[] expected = Predict(move);
        for (int slot = _firstSlot; slot < Length; slot++)
        {
            _constants[slot] += found[slot] - expected[slot];
        }
    }

    private double Slope(int slot, int along, ReadOnlySpan<double> move)
    {
        double slope = _slopes[slot, along];
        for (int j = 0; j < Dimensions; j++)
        {
            slope += _curvatures[slot, along, j] * move[j];
        }

        return slope;
    }

    private double MoveTo(int i, double value) =>
        (_axes[i].Range.IsLog ? Math.Log(value / _centre[_axes[i].Index]) : value - _centre[_axes[i].Index]) / _scales[i];

    private bool FitInOrder(Problem problem, double spacing)
    {
        var sides = new (double Move, double[] Values)[Dimensions];
        for (int i = 0; i < Dimensions; i++)
        {
            if (MovesAlong(i, spacing).Select(move => (Move: move, Values: Try(problem, i, move, i, move)!))
                .Where(side => side.Values is not null).Take(2).ToArray() is not [var first, var second])
            {
                return false;
            }

            sides[i] = first;
            for (int slot = _firstSlot; slot < Length; slot++)
            {
                double firstSlope = (first.Values[slot] - _centre[slot]) / first.Move;
                double secondSlope = (second.Values[slot] - _centre[slot]) / second.Move;
                _curvatures[slot, i, i] = 2 * (firstSlope - secondSlope) / (first.Move - second.Move);
                _slopes[slot, i] = firstSlope - _curvatures[slot, i, i] * first.Move / 2;
            }

            for (int j = 0; j < i; j++)
            {
                double[]? both = Try(problem, i, first.Move, j, sides[j].Move);
                for (int slot = _firstSlot; both is not null && slot < Length; slot++)
                {
                    _curvatures[slot, i, j] = _curvatures[slot, j, i] =
                        (both[slot] - first.Values[slot] - sides[j].Values[slot] + _centre[slot]) / (first.Move * sides[j].Move);
                }
            }
        }

        return true;
    }

    /// <summary>The points that a fit needs if every valid, stable model has a value.</summary>
    private IEnumerable<double[]> Stencil(Problem problem, double spacing)
    {
        double[] firsts = new double[Dimensions];
        for (int i = 0; i < Dimensions; i++)
        {
            if (MovesAlong(i, spacing).Where(move => problem.Admits(Moved(i, move, i, move))).Take(2).ToArray()
                is not [var first, var second])
            {
                yield break;
            }

            firsts[i] = first;
            yield return Moved(i, first, i, first);
            yield return Moved(i, second, i, second);
            for (int j = 0; j < i; j++)
            {
                yield return Moved(i, first, j, firsts[j]);
            }
        }
    }

    /// <summary>The moves that a fit may use along an axis, best first.</summary>
    private IEnumerable<double> MovesAlong(int i, double spacing) =>
        new[] { spacing, -spacing, spacing / 2, -spacing / 2 }.Where(move => move >= Lower[i] && move <= Upper[i]);

    private double[] Moved(int i, double moveOfI, int j, double moveOfJ)
    {
        double[] move = new double[Dimensions];
        (move[i], move[j]) = (moveOfI, moveOfJ);
        return Predict(move);
    }

    private double[]? Try(Problem problem, int i, double moveOfI, int j, double moveOfJ) =>
        problem.Evaluate(Moved(i, moveOfI, j, moveOfJ)) is { HasValue: true } trial ? trial.Values : null;
}
