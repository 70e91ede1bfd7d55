namespace DpsCluster.Campaigns;

/// <summary>How good a point is. Points that meet the constraints come first, and the others by how far they miss.</summary>
/// <param name="Violation">The largest excess over a constraint: 0 if all are met, infinite if the point has no value.</param>
/// <param name="Objective">To be made small.</param>
internal readonly record struct Merit(double Violation, double Objective) : IComparable<Merit>
{
    public static Merit None { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFeasible => Violation == 0;

    public bool Beats(Merit other) => CompareTo(other) < 0;

    /// <summary>Whether it meets the constraints and is worse than the other by at most a relative tolerance.</summary>
    public bool Matches(Merit other, double tolerance) =>
        IsFeasible && (!other.IsFeasible || Objective <= other.Objective + tolerance * Math.Abs(other.Objective));

    /// <summary>Its gain on an earlier point: in the violation while that point has one, and then in the objective.</summary>
    public double GainOn(Merit earlier) =>
        IsFeasible && earlier.IsFeasible ? earlier.Objective - Objective : earlier.Violation - Violation;

    public int CompareTo(Merit other) => (Violation, Objective).CompareTo((other.Violation, other.Objective));
}

/// <summary>A result that is simulated, imprecise or missing.</summary>
/// <param name="Bounds">Its confidence interval, or all that it could be if it has none.</param>
/// <param name="Flaw">Why its value cannot be relied on; null for a sound estimate.</param>
internal readonly record struct Uncertainty(int Slot, Bounds Bounds, string? Flaw)
{
    public bool HasInterval => double.IsFinite(Bounds.High);
}

/// <summary>A point that a search has evaluated.</summary>
/// <param name="Values">Its coordinates, and then the results in the slots of <see cref="Measures"/>.</param>
/// <param name="Merit">With every value taken as it stands. <see cref="Evidence"/> allows for the uncertainties.</param>
/// <param name="Outcome">Why it has no value, if it has none.</param>
internal sealed record Trial(double[] Values, Merit Merit, SearchOutcome Outcome, Uncertainty[] Uncertainties)
{
    public bool HasValue => Merit != Merit.None;

    /// <summary>Bounds on the values: those of the chosen uncertainties, and otherwise the values themselves.</summary>
    public Bounds[] Within(Func<Uncertainty, bool> isChosen)
    {
        var bounds = Array.ConvertAll(Values, Bounds.At);
        foreach (var uncertainty in Uncertainties.Where(isChosen))
        {
            bounds[uncertainty.Slot] = uncertainty.Bounds;
        }

        return bounds;
    }

    public Bounds[] Intervals() => Within(_ => true);
}
