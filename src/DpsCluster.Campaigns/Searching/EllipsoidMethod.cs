namespace DpsCluster.Campaigns;

/// <summary>
/// Finds the best move on a <see cref="LocalModel"/> within a box. An ellipsoid that holds the optimum is halved again and
/// again: across the most violated bound or constraint, or else across the objective's gradient. That needs no active set
/// and no multipliers, so kinks and corners are no special case; its many steps cost no evaluation of a method.
/// </summary>
internal sealed class EllipsoidMethod(Goal goal, LocalModel model, double radius, double margin)
{
    /// <summary>Times n(n + 1), the cuts that shrink the ellipsoid's mean width by 1e-11 in n dimensions.</summary>
    private const int Cuts = 52;

    private readonly int _count = model.Dimensions;
    private readonly double[] _centre = new double[model.Dimensions], _normal = new double[model.Dimensions];
    private readonly double[] _values = new double[model.Length], _rates = new double[model.Length];

    /// <summary>The ellipsoid is the centre plus this matrix times the unit ball.</summary>
    private readonly double[,] _shape = new double[model.Dimensions, model.Dimensions];

    /// <summary>The move, and the merit expected of it. It keeps the margin inside each constraint if it can.</summary>
    public (double[] Move, Merit Merit) Solve()
    {
        for (int i = 0; i < _count; i++)
        {
            _shape[i, i] = Math.Sqrt(_count) * Math.Min(radius, Math.Max(-model.Lower[i], model.Upper[i]));
        }

        double[] move = new double[_count];
        var best = Merit.None;
        int cuts = _count == 1 ? Cuts : Cuts * _count * (_count + 1);
        do
        {
            if (!SetNormalToBound() && SetCutNormal() is var merit && (merit.Beats(best) || merit.Matches(best, 1e-15)))
            {
                best = merit.Beats(best) ? merit : best;
                _centre.CopyTo(move, 0);
            }
        }
        while (--cuts > 0 && Cut());

        return (move, goal.Judge(model.Predict(move)));
    }

    /// <summary>Sets the normal to that of the most violated bound. False if the centre is within the box.</summary>
    private bool SetNormalToBound()
    {
        int worst = -1;
        double beyond = 0;
        for (int i = 0; i < _count; i++)
        {
            double outside = _centre[i] - Math.Clamp(
                _centre[i], Math.Max(-radius, model.Lower[i]), Math.Min(radius, model.Upper[i]));
            (worst, beyond) = Math.Abs(outside) > Math.Abs(beyond) ? (i, outside) : (worst, beyond);
        }

        for (int i = 0; i < _count; i++)
        {
            _normal[i] = i == worst ? Math.Sign(beyond) : 0;
        }

        return worst >= 0;
    }

    /// <summary>
    /// Sets the normal to the gradient of the most violated constraint, or else of the objective. Returns the centre's merit,
    /// with the margin added to each constraint.
    /// </summary>
    private Merit SetCutNormal()
    {
        model.Predict(_centre, _values);
        double objective = goal.Objective.Evaluate(_values), violation = 0;
        Expression cutting = goal.Objective;
        foreach (var constraint in goal.Constraints)
        {
            // A constraint that no move affects may be met with no margin.
            double excess = constraint.Excess.Evaluate(_values);
            if (!(excess + margin <= violation) && (!(excess <= 0) || SetNormalToGradient(constraint.Excess)))
            {
                (violation, cutting) = (excess + margin, constraint.Excess);
            }
        }

        if (double.IsFinite(objective) && double.IsFinite(violation))
        {
            SetNormalToGradient(cutting);
            return new Merit(violation, objective);
        }

        _centre.CopyTo(_normal, 0);
        return Merit.None;
    }

    /// <summary>Sets the normal to an expression's gradient. False if that is 0.</summary>
    private bool SetNormalToGradient(Expression expression)
    {
        for (int i = 0; i < _count; i++)
        {
            model.Rates(_centre, _values, i, _rates);
            _normal[i] = expression.Differentiate(_values, _rates).Slope;
        }

        return _normal.AsSpan().ContainsAnyExcept(0.0);
    }

    /// <summary>Takes the least ellipsoid around the half that lies against the normal. False if there is no normal.</summary>
    private bool Cut()
    {
        Span<double> unit = stackalloc double[_count];
        double largest = 0, squares = 0;
        for (int j = 0; j < _count; j++)
        {
            unit[j] = 0;
            for (int i = 0; i < _count; i++)
            {
                unit[j] += _shape[i, j] * _normal[i];
            }

            largest = Math.Max(largest, Math.Abs(unit[j]));
        }

        if (!(largest > 0 && double.IsFinite(largest)))
        {
            return false;
        }

        foreach (ref double part in unit)
        {
            part /= largest;
            squares += part * part;
        }

        double along = _count / (_count + 1.0), across = _count == 1 ? 1 : _count / Math.Sqrt(_count * _count - 1.0);
        for (int i = 0; i < _count; i++)
        {
            double reach = 0;
            for (int j = 0; j < _count; j++)
            {
                reach += _shape[i, j] * unit[j];
            }

            _centre[i] -= reach / Math.Sqrt(squares) / (_count + 1);
            for (int j = 0; j < _count; j++)
            {
                _shape[i, j] = across * _shape[i, j] + (along - across) * reach * unit[j] / squares;
            }
        }

        return true;
    }
}
