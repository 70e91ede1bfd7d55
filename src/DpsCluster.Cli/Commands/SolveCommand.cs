using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

internal sealed class SolveCommand : EngineCommand
{
    private readonly Argument<string> _file;

    public SolveCommand()
        : base("solve", "Runs a campaign with no store, and prints its results: a table on a terminal, CSV in a pipe.",
            "dps solve question.yaml --set model.load=0.8", Shared.None) =>
        _file = AddCampaignFile();

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        string path = arguments.GetRequiredValue(_file);
        var campaign = CampaignReader.Load(path, Settings.Overrides(arguments));
        using var store = new ScratchStore();
        return Drive(campaign, store, path, arguments, stop);
    }
}
