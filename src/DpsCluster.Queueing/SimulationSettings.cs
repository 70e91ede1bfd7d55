using DpsCluster.Queueing.Simulation;
using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>When a simulation ends: the <c>simulation</c> block of a campaign, with its defaults.</summary>
public sealed record SimulationSettings
{
    /// <summary>The half-width of an interval over its value at which a run stops: strictly between 0 and 1.</summary>
    public double Precision { get; init => field = Fraction("precision", value); } = 0.01;

    /// <summary>The confidence level of the intervals: strictly between 0 and 1.</summary>
    public double Confidence { get; init => field = Fraction("confidence", value); } = 0.95;

    /// <summary>The number of jobs at which a run gives up, leaving its results imprecise: 1 or more.</summary>
    public long MaxJobs { get; init => field = Length("max_jobs", value); } = 1_000_000_000;

    /// <summary>A fixed number of jobs, in place of <see cref="Precision"/> and <see cref="MaxJobs"/>; or null.</summary>
    public long? Jobs { get; init => field = value is { } jobs ? Length("jobs", jobs) : null; }

    /// <summary>Whether control variates may shorten a run.</summary>
    public bool ControlVariates { get; init; } = true;

    internal long JobLimit => Jobs ?? MaxJobs;

    /// <summary>The precision at which a run stops; null if its length is fixed.</summary>
    internal double? Target => Jobs is null ? Precision : null;

    /// <summary>The status and note of an estimate, were its run to end here.</summary>
    internal Answer Judge(Estimate estimate)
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

    private static double Fraction(string name, double value) =>
        value is > 0 and < 1 ? value : throw Require.Refuse(name, value, "strictly between 0 and 1");

    private static long Length(string name, long jobs) => jobs >= 1 ? jobs : throw Require.Refuse(name, jobs, "1 or more");

    private static string Shortfall(Estimate estimate, string remedy) => double.IsFinite(estimate.RelativeHalfWidth)
        ? Invariant($"reached a precision of {estimate.RelativeHalfWidth:G2} only; {remedy}")
        : $"the interval does not tell the value from 0; {remedy}";
}
