using static System.FormattableString;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The <c>simulation</c> block of a campaign, with its defaults.</summary>
/// <param name="Jobs">A fixed length, which sets <paramref name="Precision"/> and <paramref name="MaxJobs"/> aside.</param>
internal sealed record SimulationSettings(
    double Precision = 0.01, double Confidence = 0.95, long MaxJobs = 1_000_000_000, long? Jobs = null,
    bool ControlVariates = true)
{
    public long JobLimit => Jobs ?? MaxJobs;

    /// <summary>The precision at which a run stops; null if its length is fixed.</summary>
    public double? Target => Jobs is null ? Precision : null;

    /// <summary>The status and note of an estimate, were its run to end here. Rows and searches both go by it.</summary>
    public Answer Judge(Estimate estimate)
    {
        string remedy = Jobs is null ? "raise simulation.max_jobs" : "raise simulation.jobs";
        double value = double.IsFinite(estimate.Value) ? estimate.Value : double.NaN;
        bool isFixed = Jobs is not null && !estimate.IsAtStep;
        return estimate.Status switch
        {
            IntervalStatus.NoValidInterval => Answer.Imprecise(value, estimate.Note ?? "no valid interval exists for this model"),
            IntervalStatus.NeverObserved =>
                Answer.Imprecise(double.NaN, estimate.Note ?? $"never seen; ci_high is an upper bound; {remedy}"),
            IntervalStatus.Valid when double.IsFinite(value) && (isFixed || estimate.Meets(Precision)) =>
                Answer.Ok(value, estimate.Note),
            IntervalStatus.Valid => Answer.Imprecise(value, estimate.Obstacle ?? Shortfall(estimate, remedy)),
            _ => Answer.Imprecise(value, $"{estimate.Note ?? "the run is too short for an interval"}; {remedy}"),
        };
    }

    private static string Shortfall(Estimate estimate, string remedy) => double.IsFinite(estimate.RelativeHalfWidth)
        ? Invariant($"reached a precision of {estimate.RelativeHalfWidth:G2} only; {remedy}")
        : $"the interval does not tell the value from 0; {remedy}";
}
