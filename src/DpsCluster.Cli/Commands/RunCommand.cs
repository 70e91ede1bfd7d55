using System.CommandLine;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

internal sealed class RunCommand : EngineCommand
{
    private readonly Argument<string> _file;

    public RunCommand()
        : base("run", "Runs a campaign, reusing whatever the store already holds.",
            "dps run sweep.yaml --out results.csv", Shared.Store | Shared.Http) =>
        _file = AddCampaignFile();

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        string path = arguments.GetRequiredValue(_file);
        var campaign = CampaignReader.Load(path, Settings.Overrides(arguments));
        using var store = Settings.OpenStore(arguments);
        return Drive(campaign, store, path, arguments, stop);
    }
}
