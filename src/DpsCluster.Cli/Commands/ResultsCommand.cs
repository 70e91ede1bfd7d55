using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Campaigns;

namespace DpsCluster.Cli;

/// <summary>A command that reads one stored campaign's results, finished or not.</summary>
internal abstract class ResultsCommand : DpsCommand
{
    private readonly Argument<string> _name;

    protected ResultsCommand(string name, string description, string example)
        : base(name, description, example, Shared.Store) =>
        _name = AddCampaignName();

    /// <summary>Checks the options, before the store is read, and returns what to do with the results.</summary>
    protected abstract Action<ResultSet> Prepare(ParseResult arguments, CancellationToken stop);

    protected sealed override int Execute(ParseResult arguments, CancellationToken stop)
    {
        var use = Prepare(arguments, stop);
        using var store = Settings.OpenStore(arguments);
        var results = StoredCampaign.Find(store, arguments.GetRequiredValue(_name)).Results();
        use(results);

        // Said even when quiet: a short table must never pass for a whole one.
        if (results.Totals is { IsComplete: false } totals)
        {
            string points = Terminal.Count(totals.Points, "point");
            Terminal.Say($"warning: '{results.Campaign.Name}' is not finished: these are {totals.Done:N0} of {points}");
        }

        return ExitCode.Done;
    }
}
