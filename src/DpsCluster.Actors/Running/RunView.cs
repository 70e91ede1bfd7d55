using System.Collections.Immutable;

namespace DpsCluster.Actors;

/// <summary>What a run's events have said so far.</summary>
/// <param name="Progress">Null until the store has been read.</param>
/// <param name="Present">The cores of each node at work.</param>
internal sealed record RunView(bool IsStored, RunProgress? Progress, ImmutableDictionary<string, int> Present)
{
    public static RunView Empty { get; } = new(IsStored: false, Progress: null, Present: []);

    public RunView After(RunEvent happened) => happened switch
    {
        CampaignStored => this with { IsStored = true },
        RunProgress progress => this with { Progress = progress },
        NodesChanged nodes => this with { Present = nodes.Present },
        _ => this,
    };
}
