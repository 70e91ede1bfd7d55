using System.Collections.Immutable;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How far a campaign has come, and what it has found.</summary>
/// <param name="Points">Those that <c>where</c> keeps; an upper bound while a vast filtered grid is unfinished.</param>
/// <param name="Done">Points that have rows, failed ones included.</param>
/// <param name="Outliers">Rows of approximations and bounds whose verdict is yes.</param>
/// <param name="Disagreements">Simulation rows that disagree with <c>exact</c> beyond chance.</param>
/// <param name="Rows">The rows of settled points, by the number of their status.</param>
internal sealed record Totals(
    long Points, long Done, long Failed, long Outliers, long Undecided, long Disagreements, ImmutableArray<long> Rows)
{
    /// <summary>Whether every point of the grid has been dealt with.</summary>
    public required bool IsComplete { get; init; }

    /// <summary>The share that is done, given the progress of the points whose simulations go on.</summary>
    public double Fraction(double partial) => IsComplete ? 1 : Math.Clamp((Done + partial) / Math.Max(1, Points), 0, 1);

    public long RowsOf(Status status) => Rows[(int)status];
}
