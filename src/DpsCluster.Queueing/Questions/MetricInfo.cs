using System.Collections.Immutable;

namespace DpsCluster.Queueing;

/// <summary>What a metric's <c>at</c> value means.</summary>
internal enum AtKind
{
    None,

    /// <summary>A job size above 0.</summary>
    Size,

    /// <summary>A time, 0 or more.</summary>
    Time,

    /// <summary>Strictly between 0 and 1.</summary>
    Probability,

    /// <summary>A whole number, 0 or more.</summary>
    Count,

    /// <summary>A count for each class.</summary>
    Counts,
}

/// <summary>A metric's name in campaigns and results, its argument, and the rows it has.</summary>
/// <param name="PerClass">Whether each class has a row.</param>
/// <param name="Overall">Whether class <c>all</c> has a row: the total of a count, or else an arbitrary job.</param>
internal sealed record MetricInfo(Metric Metric, string Name, AtKind At, bool PerClass, bool Overall)
{
    /// <summary>Every metric, in the order of <see cref="Queueing.Metric"/>.</summary>
    public static ImmutableArray<MetricInfo> All { get; } =
    [
        new(Metric.MeanJobs, "mean_jobs", AtKind.None, PerClass: true, Overall: true),
        new(Metric.MeanSojourn, "mean_sojourn", AtKind.None, PerClass: true, Overall: true),
        new(Metric.Blocking, "blocking", AtKind.None, PerClass: true, Overall: true),
        new(Metric.FlowThroughput, "flow_throughput", AtKind.None, PerClass: true, Overall: false),
        new(Metric.JobsSecondMoment, "jobs_second_moment", AtKind.None, PerClass: true, Overall: false),
        new(Metric.SojournGivenSize, "sojourn_given_size", AtKind.Size, PerClass: true, Overall: true),
        new(Metric.SojournGivenSizeQuantile, "sojourn_given_size_quantile", AtKind.Probability, PerClass: true, Overall: false),
        new(Metric.JobsPmf, "jobs_pmf", AtKind.Count, PerClass: true, Overall: false),
        new(Metric.JobsTail, "jobs_tail", AtKind.Count, PerClass: true, Overall: false),
        new(Metric.JointPmf, "joint_pmf", AtKind.Counts, PerClass: false, Overall: true),
        new(Metric.SojournTail, "sojourn_tail", AtKind.Time, PerClass: true, Overall: false),
        new(Metric.SojournQuantile, "sojourn_quantile", AtKind.Probability, PerClass: true, Overall: false),
        new(Metric.Throughput, "throughput", AtKind.None, PerClass: true, Overall: true),
        new(Metric.MeanSlowdown, "mean_slowdown", AtKind.None, PerClass: true, Overall: true),
        new(Metric.SlowdownQuantile, "slowdown_quantile", AtKind.Probability, PerClass: true, Overall: false),
    ];

    public static MetricInfo Of(Metric metric) => All[(int)metric];

    /// <summary>Why the metric cannot be asked at a value, or at one of several counts; null if it can.</summary>
    public string? Refusal(double at)
    {
        string? wanted = At switch
        {
            AtKind.None => at == 0 ? null : "no value",
            AtKind.Size => at > 0 && double.IsFinite(at) ? null : "a size above 0",
            AtKind.Time => at >= 0 && double.IsFinite(at) ? null : "a time of 0 or more",
            AtKind.Probability => at is > 0 and < 1 ? null : "a probability strictly between 0 and 1",
            _ => double.IsInteger(at) && at is >= 0 and <= 1e9 ? null : "a whole number from 0 to 1e9",
        };
        return wanted is null ? null : FormattableString.Invariant($"{Name} is asked at {at}, but needs {wanted}");
    }
}
