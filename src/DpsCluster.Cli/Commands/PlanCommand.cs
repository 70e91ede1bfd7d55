using System.CommandLine;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

internal sealed class PlanCommand : DpsCommand
{
    private const int MostFindings = 12;

    private readonly Argument<string> _file;

    public PlanCommand()
        : base("plan", "Checks a campaign, and says what it would compute and how long that would take.",
            "dps plan sweep.yaml --workers 16", Shared.Workers | Shared.Set) =>
        _file = AddCampaignFile();

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        var campaign = CampaignReader.Load(arguments.GetRequiredValue(_file), Settings.Overrides(arguments));
        Terminal.Warn(campaign.Warnings);
        int cores = Math.Max(1, Settings.Cores(arguments));
        var forecast = Forecaster.Make(campaign, surveySeconds: 0.3, stop);
        string about = forecast.IsWhole ? "" : "about ";
        using var output = StandardOutput.OpenText();
        Line("campaign", campaign.Name);
        Line("points", $"{(forecast.IsCounted ? "" : "about ")}{forecast.Points}"
            + (campaign.Grid.IsFiltered ? $" of {campaign.Grid.Count}, after where" : ""));
        var axes = campaign.Grid.Axes.Select(axis => axis.IsSearched ? $"{axis.Name} (searched)" : axis.Name);
        Line("axes", campaign.Grid.Axes.IsEmpty ? "none" : string.Join(", ", axes));
        Line("methods", string.Join(", ", campaign.Methods.Select(method => method.Name)));
        Line("rows", $"{campaign.Methods.Length * campaign.Queries.Count} a point");
        foreach (var (heading, text) in ModelDescription.Lines(campaign, campaign.FirstValid!))
        {
            Line(heading, text);
        }

        foreach (var finding in forecast.Findings.Take(MostFindings))
        {
            string points = Terminal.Count(finding.Points, "point");
            Line(ResultRow.NameOf(finding.Status),
                $"{finding.Subject}{about}{points}, such as point {finding.Example}: {finding.Note}");
        }

        if (forecast.Findings.Count > MostFindings)
        {
            Line("more", $"{forecast.Findings.Count - MostFindings} further combinations of status, method and metric");
        }

        string duration = Terminal.Duration(forecast.Seconds(cores));
        Line("time", $"{(forecast.IsAtLeast ? "more than" : "about")} {duration} on {Terminal.Count(cores, "core")}"
            + $", from a trial of {Terminal.Count(forecast.Tried, "point")}");
        return ExitCode.Done;

        void Line(string heading, string text) => output.WriteLine(Terminal.Printable($"{heading}: {text}"));
    }
}
