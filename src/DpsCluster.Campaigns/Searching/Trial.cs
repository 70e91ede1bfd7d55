using DpsCluster.Queueing;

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

/// <summary>A point that a search has evaluated.</summary>
/// <param name="Values">Its coordinates, and then the results in the slots of <see cref="Measures"/>.</param>
/// <param name="Outcome">Why it has no value, or why its value is imprecise.</param>
internal sealed record Trial(double[] Values, Merit Merit, SearchOutcome Outcome)
{
    public bool HasValue => Outcome.Status is Status.Ok or Status.Imprecise;
}
