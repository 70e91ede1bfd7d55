using Akka.Configuration;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>How a process takes part in a run.</summary>
/// <param name="Cores">Its computing threads; with 0 it only coordinates.</param>
/// <param name="Settings">The user's Akka settings.</param>
/// <param name="Network">Null for a run on one machine, which opens no port.</param>
internal sealed record RunOptions(int Cores, Config? Settings = null, NetworkOptions? Network = null)
{
    /// <summary>Where Akka logs; null for nowhere, unless the settings say otherwise.</summary>
    public ILoggerFactory? Log { get; init; }
}
