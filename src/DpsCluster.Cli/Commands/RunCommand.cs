using System.CommandLine;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

internal sealed class RunCommand : EngineCommand
{
    private readonly Argument<string> _file;

    public RunCommand()
        : base("run", "Runs a campaign, reusing whatever the store already holds.",
            "dps run sweep.yaml --out results.csv", Shared.Store) =>
        _file = AddCampaignFile();

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        var campaign = CampaignReader.Load(arguments.GetRequiredValue(_file), Settings.Overrides(arguments));
        using var store = Settings.OpenStore(arguments);
        return Drive(campaign, store, arguments, stop);
    }

    protected override string StartCommand(ParseResult arguments) =>
        $"dps run {Terminal.Quoted(arguments.GetRequiredValue(_file))}"
        + string.Concat(Settings.Overrides(arguments).Select(setting => $" --set {Terminal.Quoted(setting)}"));
}
