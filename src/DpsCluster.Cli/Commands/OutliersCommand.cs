using System.CommandLine;
using System.Globalization;
using DpsCluster.Campaigns;
using DpsCluster.Reports;

namespace DpsCluster.Cli;

internal sealed class OutliersCommand : ResultsCommand
{
    private const int TopOnTerminal = 20, TopInPipe = 100_000;

    private readonly Option<string> _threshold;
    private readonly Option<int?> _top;

    public OutliersCommand()
        : base("outliers", "Lists where approximations mislead, worst first: a table on a terminal, CSV in a pipe.",
            "dps outliers sweep --threshold 0.2 --top 5")
    {
        _threshold = AddOption<string>(
            "--threshold", "X", "The relative error beyond which a row is an outlier; by default the campaign's");
        _top = AddOption<int?>(
            "--top", "N", $"The most rows to list; by default {TopOnTerminal} on a terminal and {TopInPipe:N0} in a pipe");
    }

    protected override Action<ResultSet> Prepare(ParseResult arguments, CancellationToken stop)
    {
        double? threshold = arguments.GetValue(_threshold) is not { } text ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double given) && given >= 0 ? given
            : throw new InputException($"--threshold is '{text}', but must be a number of 0 or more, such as 0.05 for 5%");
        int? asked = arguments.GetValue(_top);
        int top = asked switch
        {
            null => Console.IsOutputRedirected ? TopInPipe : TopOnTerminal,
            >= 1 => Math.Min(asked.Value, int.MaxValue - 1),
            _ => throw new InputException($"--top is {asked}, but must be 1 or more"),
        };
        return results =>
        {
            var rows = results.WorstOutliers(top + 1, threshold ?? results.Campaign.Threshold);
            Print(results.Campaign, rows[..Math.Min(top, rows.Count)]);
            if (rows.Count == 0 || (rows.Count > top && asked is null))
            {
                Terminal.Say(rows.Count == 0 ? "no outliers" : $"these are the worst {top:N0}; --top N lists more");
            }
        };
    }

    private static void Print(Campaign campaign, List<PlacedRow> rows)
    {
        if (Console.IsOutputRedirected)
        {
            CsvTable.Write(campaign, rows, new StandardOutput());
        }
        else if (rows.Count > 0)
        {
            Terminal.Show(width => ErrorTables.ByRow(campaign, [.. rows], width));
        }
    }
}
