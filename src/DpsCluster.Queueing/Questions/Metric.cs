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
}
