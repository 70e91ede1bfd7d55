namespace DpsCluster.Queueing;

/// <summary>A class with its own arrival process, or its users, or neither.</summary>
internal readonly record struct ClassArrivals(JobClass Class, ArrivalProcess? Process = null, Population? Population = null);
