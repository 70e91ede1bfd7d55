namespace DpsCluster.Queueing;

/// <summary>What can be asked about a model. <see cref="MetricInfo"/> gives each its name and its rows.</summary>
internal enum Metric
{
    MeanJobs,
    MeanSojourn,
    Blocking,
    FlowThroughput,
    JobsSecondMoment,
    SojournGivenSize,
    SojournGivenSizeQuantile,
    JobsPmf,
    JobsTail,
    JointPmf,
    SojournTail,
    SojournQuantile,
    Throughput,
    MeanSlowdown,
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
}
