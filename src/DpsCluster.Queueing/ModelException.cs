namespace DpsCluster.Queueing;

/// <summary>A parameter makes a law or a model meaningless. The message names the parameter and its value.</summary>
/// <param name="message">What is wrong, and what would be right.</param>
public sealed class ModelException(string message) : ArgumentException(message);
