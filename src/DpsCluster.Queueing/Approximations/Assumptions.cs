namespace DpsCluster.Queueing.Approximations;

/// <summary>Reasons for refusing a model that several approximations share.</summary>
internal static class Assumptions
{
    public const string NoLimit = "this approximation is for a dps queue with no limit";

    public const string FiniteVariance =
        "the heavy-traffic limit needs a finite second moment of every size, and a size law here has infinite variance";
}
