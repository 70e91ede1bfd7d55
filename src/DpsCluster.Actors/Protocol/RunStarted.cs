using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Actors;

internal sealed partial class RunStarted
{
    /// <summary>The event that makes a name mean this campaign, as this build computes it.</summary>
    public static RunStarted Of(Campaign campaign, CampaignText text)
    {
        var revision = new Fingerprint().Add(ToolBuild.Description).Add(text.Text).Add(string.Join('\0', text.Overrides));
        foreach (var file in text.Files)
        {
            revision.Add(file.Path).Add(file.Digest);
        }

        var started = new RunStarted
        {
            Name = campaign.Name,
            Revision = $"{revision.Value:x32}",
            Campaign = text.WithoutContents(),
            ToolVersion = ToolBuild.Version,
            MethodRevisions = { Revisions.ByName() },
            GridPoints = campaign.Grid.Count,
            AnswersPerPoint = campaign.Methods.Length * campaign.Queries.Count,
            Session = (ulong)Random.Shared.NextInt64(),
            UnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds(),
        };
        if (GridCensus.KeptPoints(campaign.Grid) is { } kept)
        {
            started.KeptPoints = kept;
        }

        return started;
    }

    public Ledger NewLedger() => new(GridPoints, HasKeptPoints ? KeptPoints : null);
}
