using System.CommandLine;
using DpsCluster.Campaigns;
using DpsCluster.Reports;

namespace DpsCluster.Cli;

internal sealed class ExportCommand : ResultsCommand
{
    public const string HowToGetAll = "for every row and digit, add --out results.csv, or use a pipe";

    private readonly Option<string> _out;

    public ExportCommand()
        : base("export", "Writes a campaign's results, also while it runs.", "dps export sweep --out results.parquet") =>
        _out = AddOption<string>(
            "--out", "FILE", "The extension picks the format; by default a terminal gets a table, and a pipe CSV");

    /// <summary>Writes results to a file, or as CSV to standard output.</summary>
    public static ResultSet Write(ResultSet results, OutputFile? file, CancellationToken stop)
    {
        if (file is null)
        {
            CsvTable.Write(results, new StandardOutput(), stop);
        }
        else
        {
            file.Write(results, stop);
        }

        return results;
    }

    protected override Action<ResultSet> Prepare(ParseResult arguments, CancellationToken stop)
    {
        var file = arguments.GetValue(_out) is { } path ? new OutputFile(path) : null;
        if (file is not null || Console.IsOutputRedirected)
        {
            return results => Write(results, file, stop);
        }

        return results =>
        {
            Terminal.Show(width => new Summary(results, stop).Answer(width, Summary.LinesOnRequest));
            Terminal.Say(HowToGetAll);
        };
    }
}
