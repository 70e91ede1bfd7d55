namespace DpsCluster.Queueing.Approximations;

/// <summary>Reasons for refusing a model that several approximations share.</summary>
internal static class Assumptions
{
    public const string FiniteVariance =
        "the heavy-traffic limit needs a finite second moment of every size, and a size law here has infinite variance";

    public static string? NoLimit(DpsModel model) =>
        model.Limit is null ? null : "this approximation is for a dps queue with no limit";
}
