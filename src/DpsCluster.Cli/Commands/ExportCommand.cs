using System.CommandLine;
using DpsCluster.Campaigns;
using DpsCluster.Reports;

namespace DpsCluster.Cli;

internal sealed class ExportCommand : ResultsCommand
{
    private readonly Option<string> _out;

    public ExportCommand()
        : base("export", "Writes a campaign's results, also while it runs.", "dps export sweep --out results.parquet") =>
        _out = AddOption<string>("--out", "FILE", "The extension picks the format; by default CSV goes to standard output");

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
        return results => Write(results, file, stop);
    }
}
