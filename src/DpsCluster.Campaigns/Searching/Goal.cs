using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>An axis that a search sets.</summary>
/// <param name="Index">Its place among the coordinates.</param>
internal sealed record SearchedAxis(int Index, Interval Range)
{
    public double Least { get; } = Math.Min(Range.From, Range.To);

    public double Most { get; } = Math.Max(Range.From, Range.To);

    /// <summary>Whether results may jump or have kinks along it, so that no fit across it bounds them.</summary>
    public bool IsRough { get; init; }

    public bool IsStepped => Range.Step != 0;

    public bool IsContinuous => !IsStepped && Least < Most;

    /// <summary>A value on a logarithmic scale, which starts one step below a range that is not all positive.</summary>
    public double Log(double value) => Math.Log(Least > 0 ? value : value - Least + Math.Abs(Range.Step));
}

/// <summary>A constraint as a number that is 0 or less where it is met.</summary>
internal sealed record Constraint(string Text, Expression Excess);

/// <summary>The objective as it was written.</summary>
/// <param name="Sense"><c>minimize</c> or <c>maximize</c>.</param>
internal sealed record StatedObjective(string Sense, string Text, Expression Value);

/// <summary>What a search is after, as expressions over the coordinates and the slots of <see cref="Measures"/>.</summary>
/// <param name="Objective">To be made small; negated if the user asked for a maximum.</param>
internal sealed record Goal(SearchedAxis[] Axes, Expression Objective, Constraint[] Constraints, Measures Measures)
{
    public required StatedObjective Stated { get; init; }

    public bool HasContinuousAxis { get; } = Array.Exists(Axes, axis => axis.IsContinuous);

    public bool HasSteppedAxis { get; } = Array.Exists(Axes, axis => axis.IsStepped);

    /// <summary>The methods that the search may ask, and on whose numbers its result therefore rests.</summary>
    /// <param name="byFirst">Whether the first of the campaign's methods settles the search.</param>
    public Method[] MethodsUsed(Campaign campaign, bool byFirst) =>
    [
        .. byFirst ? campaign.Methods[..1] : campaign.Methods,
        .. Measures.Errors.Select(call => call.Method),
        .. Measures.Errors.Count == 0 ? Array.Empty<Method>() : [Methods.Exact, Methods.Simulation],
    ];

    /// <summary><see cref="Merit.None"/> where an expression is not a number.</summary>
    public Merit Judge(ReadOnlySpan<double> values)
    {
        double violation = 0, objective = Objective.Evaluate(values);
        foreach (var constraint in Constraints)
        {
            violation = Math.Max(violation, constraint.Excess.Evaluate(values));
        }

        return double.IsFinite(violation) && double.IsFinite(objective) ? new Merit(violation, objective) : Merit.None;
    }

    /// <summary>Between two points, with each range as a unit length.</summary>
    public double SquaredDistance(double[] a, double[] b)
    {
        double sum = 0;
        foreach (var axis in Axes)
        {
            double apart = a[axis.Index] == b[axis.Index] ? 0
                : axis.Range.IsLog || axis.IsStepped
                    ? (axis.Log(a[axis.Index]) - axis.Log(b[axis.Index])) / (axis.Log(axis.Most) - axis.Log(axis.Least))
                    : (a[axis.Index] - b[axis.Index]) / (axis.Most - axis.Least);
            sum += apart * apart;
        }

        return sum;
    }

    /// <summary>Bounds on <see cref="Merit.Violation"/>.</summary>
    public Bounds Violation(ReadOnlySpan<Bounds> values)
    {
        var violation = Bounds.At(0);
        foreach (var constraint in Constraints)
        {
            var (low, high) = constraint.Excess.Bound(values);
            violation = new Bounds(Math.Max(violation.Low, low), Math.Max(violation.High, high));
        }

        return violation;
    }
}
