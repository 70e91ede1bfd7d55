namespace DpsCluster.Campaigns;

/// <summary>
/// When a search's evaluations are worth storing or sharing out. Every pause costs a replay of the search, so the limits grow
/// with the replay's own seconds. They change a search's speed, never its result.
/// </summary>
/// <param name="Scale">A factor on all the limits. At 0, every evaluation is stored and shared out.</param>
internal sealed record RoundLimits(double Scale)
{
    public static RoundLimits Usual { get; } = new(1);

    /// <summary>A cheaper evaluation is not stored, but computed again by each replay.</summary>
    public double StoredSeconds => Scale * 0.001;

    /// <summary>A cheaper evaluation is not worth a work item of its own.</summary>
    public double SharedSeconds(double replay) => Scale * (0.005 + 2 * replay);

    /// <summary>A shorter run, by its nominal speed, is not worth sharing out in slices.</summary>
    public double InlineSeconds(double replay) => Scale * Math.Max(SimulationRuns.InlineSeconds, 4 * replay);

    /// <summary>A round pauses to store its evaluations once it has computed so much, which a kill would lose.</summary>
    public double RoundSeconds(double replay) => Scale * Math.Max(0.4, 10 * replay);
}
