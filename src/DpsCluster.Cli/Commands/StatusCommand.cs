using System.CommandLine;
using DpsCluster.Actors;

namespace DpsCluster.Cli;

internal sealed class StatusCommand : DpsCommand
{
    private readonly Argument<string> _name;
    private readonly Option<bool> _json;

    public StatusCommand()
        : base("status", "Lists the store's campaigns, or shows one with its nodes.", "dps status sweep --json", Shared.Store)
    {
        _name = AddArgument("NAME", "A campaign's name", optional: true);
        _json = AddOption<bool>("--json", null, "Prints a JSON object for a name, or else an array of them");
    }

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        using var store = Settings.OpenStore(arguments);
        string? name = arguments.GetValue(_name);
        var follower = new StoreFollower(store);
        var campaigns = name is null
            ? follower.ReadAll(stop)
            : [follower.Read(CampaignId.Of(name), stop) ?? throw StoredCampaign.NotFound(store, name)];
        using var output = StandardOutput.OpenText();
        if (arguments.GetValue(_json))
        {
            output.Write(CampaignStatus.Format(name is null ? CampaignStatus.AsJson(campaigns) : campaigns[0].AsJson()));
        }
        else if (name is not null)
        {
            Describe(campaigns[0], output);
        }
        else if (campaigns.Count > 0)
        {
            Show(
                output,
                new Column("name", campaigns.Select(status => status.Name)),
                new Column("state", campaigns.Select(status => status.State)),
                new Column("done", campaigns.Select(status => $"{status.Totals.Done}"), isNumeric: true),
                new Column("points", campaigns.Select(status => $"{status.Totals.Points}"), isNumeric: true),
                new Column("outliers", campaigns.Select(status => $"{status.Totals.Outliers}"), isNumeric: true),
                new Column("last started (UTC)", campaigns.Select(status => $"{status.Started:yyyy-MM-dd HH:mm}")));
        }
        else
        {
            Terminal.Say($"there are no campaigns in {store.Label}. Start one with 'dps run FILE'");
        }

        return ExitCode.Done;
    }

    private static void Describe(CampaignStatus status, StreamWriter output)
    {
        string points = Terminal.Count(status.Totals.Points, "point");
        string left = status.SecondsLeft is { } seconds ? $", {Terminal.Duration(seconds)} left" : "";
        output.WriteLine($"{Terminal.Printable(status.Name)}: {status.State}, {status.Totals.Done:N0} of {points}{left}");
        Summary.Findings(status.Totals).ToList().ForEach(output.WriteLine);
        if (status.Nodes.Exists(node => node.Name != CoordinatorHost.LocalNode))
        {
            output.WriteLine();
            var nodes = status.Nodes;
            Show(
                output,
                new Column("node", nodes.Select(node => node.Name)),
                new Column("now", nodes.Select(node => node.Cores > 0 ? Terminal.Count(node.Cores, "core") : "gone")),
                new Column("points", nodes.Select(node => $"{node.Work.Points}"), isNumeric: true),
                new Column("slices", nodes.Select(node => $"{node.Work.Slices}"), isNumeric: true),
                new Column("core time", nodes.Select(node => Terminal.Duration(node.Work.Seconds)), isNumeric: true));
        }
    }

    /// <summary>Names are typed again, so they are never shortened to fit.</summary>
    private static void Show(StreamWriter output, Column key, params Column[] others) =>
        Terminal.Print(new AlignedTable([key], [others]).Lines(int.MaxValue), output, !Console.IsOutputRedirected);
}
