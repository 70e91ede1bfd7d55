using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

internal sealed class ResumeCommand : EngineCommand
{
    private readonly Argument<string> _name;

    public ResumeCommand()
        : base("resume", "Finishes an interrupted campaign from the store alone.",
            "dps resume sweep --store dps.db", Shared.Store | Shared.Http) =>
        _name = AddCampaignName();

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        using var store = Settings.OpenStore(arguments);
        var stored = StoredCampaign.Find(store, arguments.GetRequiredValue(_name));
        var campaign = stored.Parse(stored.Latest);
        var source = campaign.Source;
        if (Settings.Overrides(arguments) is { Length: > 0 } more)
        {
            campaign = CampaignReader.Parse(source with { Overrides = [.. Overrides.Extend(source.Overrides, more)] });
        }

        return Drive(campaign, store, stored.Latest.Name, arguments, stop);
    }
}
