namespace DpsCluster.Queueing;

/// <summary>A valid model has no exact answer to give: it is unstable, or beyond the solvers or their precision.</summary>
/// <param name="message">Which of these, and why.</param>
public sealed class NoExactAnswerException(string message) : InvalidOperationException(message);
