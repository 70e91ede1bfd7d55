namespace DpsCluster.Queueing;

// The order sorts queries into stored keys: add at the end, and to MetricInfo.

/// <summary>What can be asked about a model.</summary>
public enum Metric
{
    /// <summary>The mean number of jobs present.</summary>
    MeanJobs,

    /// <summary>The mean time from arrival to departure of admitted jobs.</summary>
    MeanSojourn,

    /// <summary>The fraction of jobs that are turned away.</summary>
    Blocking,

    /// <summary>The mean size over the mean sojourn time. Per class only.</summary>
    FlowThroughput,

    /// <summary>E[N²], for the number N of jobs present. Per class only.</summary>
    JobsSecondMoment,

    /// <summary>The mean sojourn time of a job of one size. Asked at that size.</summary>
    SojournGivenSize,

    /// <summary>The same for a quantile of the class's size law. Asked at a probability; per class only.</summary>
    SojournGivenSizeQuantile,

    /// <summary>P(N = n). Asked at the count n; per class only.</summary>
    JobsPmf,

    /// <summary>P(N &gt; n). Asked at the count n; per class only.</summary>
    JobsTail,

    /// <summary>The probability of a count for each class. Asked by <see cref="Query.JointPmf"/>.</summary>
    JointPmf,

    /// <summary>P(S &gt; x), for the sojourn time S. Asked at the time x; per class only.</summary>
    SojournTail,

    /// <summary>A quantile of the sojourn time. Asked at a probability, such as 0.99; per class only.</summary>
    SojournQuantile,

    /// <summary>Jobs admitted per unit time.</summary>
    Throughput,

    /// <summary>The mean of the sojourn time over the size, among jobs of positive size.</summary>
    MeanSlowdown,

    /// <summary>A quantile of that ratio. Asked at a probability; per class only.</summary>
    SlowdownQuantile,
}

internal static class Metrics
{
    /// <summary>
    /// The power of a time or a count whose mean the metric is; 0 for a probability, a quantile or a throughput.
    /// </summary>
    public static int Power(this Metric metric) => metric switch
    {
        Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput or Metric.MeanSlowdown => 1,
        Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile => 1,
        Metric.JobsSecondMoment => 2,
        _ => 0,
    };

    public static bool IsSlowdown(this Metric metric) => metric is Metric.MeanSlowdown or Metric.SlowdownQuantile;

    public static bool IsMean(this Metric metric) => metric is Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput;

    public static bool IsGivenSize(this Metric metric) =>
        metric is Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile;
}
