using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>What must agree between two processes for their results to be interchangeable.</summary>
internal static class ToolBuild
{
    private const int ProtocolVersion = 1;

    public static string Version { get; } = typeof(ToolBuild).Assembly.GetName().Version!.ToString(3);

    public static string Description { get; } =
        $"dps {Version} (protocol {ProtocolVersion}, methods {string.Join('.', Revisions.All.Select(one => one.Number))})";
}
