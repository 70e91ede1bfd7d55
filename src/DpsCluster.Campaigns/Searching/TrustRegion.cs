namespace DpsCluster.Campaigns;

/// <summary>
/// Improves a point along the continuous axes by a trust-region method: fit a <see cref="LocalModel"/>, take its best
/// move within a radius, and widen or narrow the radius by the ratio of the actual gain to the predicted one.
/// </summary>
internal sealed class TrustRegion(Problem problem, Trial start)
{
    /// <summary>Radii, relative to the values: enough to rank local optima; all that simulation can resolve; the last.</summary>
    public const double Rough = 1e-3, Noisy = 1e-2, Fine = 1e-8;

    /// <summary>A loss in the objective that is no more than rounding and the margin inside a constraint.</summary>
    public const double Negligible = 1e-11;

    /// <summary>The spacing at which central differences lose about as much to rounding as to curvature.</summary>
    private const double BestSpacing = 1e-5;

    private const double FirstRadius = 0.25, WidestRadius = 4, LeastMargin = 1e-13;
    private const int MostSteps = 400, MostCorrections = 4;

    private double _radius = FirstRadius, _leastSpacing = BestSpacing;
    private int _steps;

    public Trial Best { get; private set; } = start;

    /// <summary>Why the best point may be short of the optimum, if it may.</summary>
    public string? Doubt { get; private set; }

    public bool HasSettled => _steps <= MostSteps;

    public TrustRegion RunTo(double radius)
    {
        bool canMove = Best.HasValue && problem.Goal.HasContinuousAxis;
        while (canMove && _radius >= (problem.IsNoisy ? Noisy : radius))
        {
            if (++_steps > MostSteps)
            {
                Doubt = $"the search had not settled after {MostSteps} steps";
                break;
            }

            Step();
        }

        return this;
    }

    /// <summary>
    /// Whether a result has a kink at the best point: a large second difference that depends on the spacing. Quadratics
    /// cannot follow a kink, though along a single axis the shrinking radius finds it.
    /// </summary>
    public bool IsNonSmooth()
    {
        LocalModel wide = new(problem.Goal, Best), close = new(problem.Goal, Best);
        if (wide.Dimensions < 2 || !wide.Fit(problem, BestSpacing) || !close.Fit(problem, BestSpacing / 10))
        {
            return false;
        }

        var measures = problem.Goal.Measures;
        return measures.Metrics.Select(call => (call.Slot, Size: Math.Abs(Best.Values[call.Slot])))
            .Concat(measures.Errors.SelectMany(call => Enumerable.Range(call.Slot, call.Slots))
                .Select(slot => (Slot: slot, Size: 1.0)))
            .Any(result => Math.Abs(wide.Curvature(result.Slot) - close.Curvature(result.Slot)) is var change
                && change > wide.Curvature(result.Slot) / 2 && change * BestSpacing > 1e-3 * result.Size);
    }

    private void Step()
    {
        double spacing = problem.IsNoisy ? Math.Min(_radius, 0.5) : Math.Max(_radius / 10, _leastSpacing);
        var model = new LocalModel(problem.Goal, Best);
        if (!model.Fit(problem, spacing))
        {
            Doubt = _radius < Rough ? "too few points around the best one have a value for it to be refined" : Doubt;
            Narrow(_radius / 4);
            return;
        }

        var (trial, predicted, length) = Move(model);
        double gain = trial.Merit.GainOn(Best.Merit);
        bool isGain = gain > (Best.Merit.IsFeasible ? 1e-14 * Math.Abs(Best.Merit.Objective) : 0);
        bool isAsPredicted = isGain && gain >= predicted.GainOn(Best.Merit) / 4;

        // So close to an optimum the objective is flat to within rounding, and the model's gradient is the better guide.
        bool isTaken = isGain || (length < 10 * BestSpacing && trial.Merit.Matches(Best.Merit, Negligible));
        if (!trial.HasValue && _radius < BestSpacing)
        {
            Doubt = $"the best point lies at the edge of those that have a value; beyond it, {trial.Outcome.Note}";
        }

        Best = isTaken ? trial : Best;
        if (!isTaken)
        {
            Narrow(Math.Clamp(length / 2, _radius / 10, _radius / 2));
        }
        else if (spacing == BestSpacing && _radius <= BestSpacing / 10 && length < _radius / 10 && Best.Merit.IsFeasible)
        {
            _radius = 0;
        }
        else
        {
            _radius = isAsPredicted
                ? Math.Clamp(2 * length, _radius / 10, WidestRadius)
                : Math.Clamp(length / 2, _radius / 10, _radius / 2);
        }
    }

    /// <summary>
    /// After a failure within the usual spacing, there is a kink or an edge there, and the fit must look closer.
    /// </summary>
    private void Narrow(double radius) => (_radius, _leastSpacing) = (radius, Math.Min(_leastSpacing, radius));

    /// <summary>The model's best move. While it lands outside a constraint, the model is corrected and asked again.</summary>
    private (Trial Trial, Merit Predicted, double Length) Move(LocalModel model)
    {
        double margin = LeastMargin;
        for (int corrections = 0; ; corrections++)
        {
            var (move, predicted) = new EllipsoidMethod(problem.Goal, model, _radius, margin).Solve();
            var trial = problem.Evaluate(model.Predict(move));
            if (trial.Merit.IsFeasible || !trial.HasValue || !predicted.IsFeasible || corrections == MostCorrections)
            {
                return (trial, predicted, move.Max(Math.Abs));
            }

            model.PassThrough(move, trial.Values);
            margin = Math.Max(LeastMargin, trial.Merit.Violation / 20);
        }
    }
}
