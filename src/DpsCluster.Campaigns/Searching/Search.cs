using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How a search ended.</summary>
/// <param name="Status">Ok or imprecise if there is an optimum; otherwise the status of all the point's rows.</param>
/// <param name="Note">The reason for any status but ok.</param>
internal readonly record struct SearchOutcome(Status Status, string? Note);

/// <summary>The <c>search</c> block: finds the best values of the searched axes at a grid point.</summary>
internal sealed class Search(Goal goal, SearchIdentity identity)
{
    public Goal Goal => goal;

    /// <summary>
    /// Sets the searched coordinates to the optimum, or leaves them NaN if there is none. The same on every run.
    /// </summary>
    public SearchOutcome Optimise(Campaign campaign, Span<double> coordinates, CancellationToken cancel)
    {
        int axes = campaign.Grid.Axes.Length;
        double[] point = new double[goal.Measures.Length];
        coordinates[..axes].CopyTo(point);
        var (best, doubt) = new GlobalSearch(new Problem(campaign, goal, cancel)).Run(point);
        if (!best.HasValue)
        {
            return best.Outcome with { Note = $"no searched value gives a result; at one, {best.Outcome.Note}" };
        }

        if (!best.Merit.IsFeasible)
        {
            string missed = goal.Constraints.MaxBy(constraint => constraint.Excess.Evaluate(best.Values))!.Text;
            string nearest = string.Join(", ", goal.Axes.Select(
                axis => FormattableString.Invariant($"{campaign.Grid.Axes[axis.Index].Name} = {best.Values[axis.Index]:G4}")));
            return new SearchOutcome(
                Status.Infeasible, $"no searched value meets the constraints; the nearest, {nearest}, misses {missed}");
        }

        best.Values.AsSpan(0, axes).CopyTo(coordinates);
        return doubt is null ? best.Outcome : new SearchOutcome(Status.Imprecise, doubt);
    }

    /// <summary>Equal for two grid points, of any campaigns, only if <see cref="Optimise"/> gives both the same result.</summary>
    public UInt128 Identify(Campaign campaign, ReadOnlySpan<double> coordinates) => identity.Of(campaign, goal, coordinates);
}
