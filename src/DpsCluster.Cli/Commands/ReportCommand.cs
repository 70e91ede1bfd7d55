using System.CommandLine;
using DpsCluster.Campaigns;
using DpsCluster.Reports;

namespace DpsCluster.Cli;

internal sealed class ReportCommand : ResultsCommand
{
    private readonly Option<string> _out;

    public ReportCommand()
        : base("report", "Writes one offline page of charts, also during a run.", "dps report sweep --out sweep.html")
    {
        _out = AddOption<string>("--out", "FILE.html", "The page to write");
        _out.Required = true;
    }

    protected override Action<ResultSet> Prepare(ParseResult arguments, CancellationToken stop)
    {
        var file = new OutputFile(arguments.GetRequiredValue(_out));
        return results =>
        {
            file.Write(results, stop);
            Advise(arguments, $"wrote {file.Path}");
        };
    }
}
