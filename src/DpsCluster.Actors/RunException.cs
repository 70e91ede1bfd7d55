namespace DpsCluster.Actors;

/// <summary>A runtime failure with a cause and a remedy. The message is all that the user sees, and holds no password.</summary>
internal sealed class RunException(string message) : Exception(message)
{
    /// <summary>Whether it may pass by itself, as a database restart does.</summary>
    public bool IsTransient { get; init; }
}
