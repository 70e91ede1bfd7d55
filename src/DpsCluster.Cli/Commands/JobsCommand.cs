using System.CommandLine;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using DpsCluster.Reports;

namespace DpsCluster.Cli;

internal sealed class JobsCommand : DpsCommand
{
    private const int SimulatedByDefault = 1000;

    private readonly Argument<string> _file;
    private readonly Option<long?> _point;
    private readonly Option<int?> _count;
    private readonly Option<string> _out;

    public JobsCommand()
        : base("jobs", "Writes one point's jobs, from its log or from a simulated path, as CSV.",
            "dps jobs sweep.yaml --point 3 --out jobs.csv", Shared.Set)
    {
        _file = AddCampaignFile();
        _point = AddOption<long?>("--point", "N", "The point's number, as in the results; by default 0");
        _count = AddOption<int?>("--count", "N", $"The first N jobs; by default a whole log, or {SimulatedByDefault} simulated");
        _out = AddOption<string>("--out", "FILE.csv", "By default they go to standard output");
    }

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        var file = arguments.GetValue(_out) is not { } path ? null
            : path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? new OutputFile(path)
            : throw new InputException($"--out {path}: jobs are written as CSV. Give the file the extension .csv");
        var campaign = CampaignReader.Load(arguments.GetRequiredValue(_file), Settings.Overrides(arguments));
        Terminal.Warn(campaign.Warnings);
        long number = arguments.GetValue(_point) ?? 0;
        try
        {
            var model = ModelAt(campaign, number, stop);
            int most = model is LogModel ? int.MaxValue : JobRecords.MostSimulated;
            int count = arguments.GetValue(_count) ?? (model is LogModel ? most : SimulatedByDefault);
            var jobs = count >= 1 && count <= most
                ? JobRecords.Of(model, count, campaign.Seed, stop)
                : throw new InputException($"--count is {count}, but must be a whole number from 1 to {most}");
            void Write(Stream output) => JobsTable.Write(jobs, campaign.Model.ClassNames, output, stop);
            if (file is null)
            {
                Write(new StandardOutput());
            }
            else
            {
                file.Write(Write);
            }

            return ExitCode.Done;
        }
        catch (ModelException fault)
        {
            throw new InputException($"point {number} has no jobs to show: {fault.Message}. Choose another with --point");
        }
    }

    private static QueueModel ModelAt(Campaign campaign, long number, CancellationToken stop)
    {
        double[] coordinates = new double[campaign.Grid.Axes.Length];
        if (number < 0 || number >= campaign.Grid.Count)
        {
            throw new InputException($"--point is {number}, but must be a whole number from 0 to {campaign.Grid.Count - 1}");
        }

        return !campaign.Grid.Locate(number, coordinates) ? throw new ModelException("'where' drops it")
            : campaign.Search?.Optimise(campaign, coordinates, stop) is { Status: not (Status.Ok or Status.Imprecise) } outcome
            ? throw new ModelException($"its search found no optimum: {outcome.Note}")
            : campaign.Model.Build(coordinates);
    }
}
