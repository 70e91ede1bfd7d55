namespace DpsCluster.Benchmarks;

/// <summary>A set of measurements that prints one table.</summary>
internal sealed record Suite(string Name, string Summary, Action<Options> Run, bool ByDefault = true);

/// <summary>A fault that the user can correct, printed without a stack trace.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
