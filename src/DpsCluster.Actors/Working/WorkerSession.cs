using Akka.Actor;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>Why a worker stopped working for a coordinator.</summary>
internal enum SessionEnd
{
    /// <summary>It asked to leave, or the coordinator was stopped or went silent.</summary>
    Separated,

    CampaignFinished,
}

/// <summary>One worker's time with one coordinator.</summary>
/// <param name="Name">What the worker is called in progress and status.</param>
/// <param name="Gateway">A local actor, or a selection of a remote one.</param>
internal sealed record WorkerSession(string Name, int Cores, ICanTell Gateway)
{
    /// <summary>The campaign, for a worker in the coordinating process; others fetch it.</summary>
    public Campaign? Campaign { get; init; }

    public string Build { get; init; } = ToolBuild.Description;

    /// <summary>How long the coordinator may be silent before the worker gives it up; null for ever.</summary>
    public TimeSpan? SilenceTimeout { get; init; }

    /// <summary>Told the campaign's name when work on it begins.</summary>
    public Action<string>? OnReady { get; init; }

    /// <summary>Faults with a <see cref="RunException"/> if trying again would not help.</summary>
    public TaskCompletionSource<SessionEnd> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}
