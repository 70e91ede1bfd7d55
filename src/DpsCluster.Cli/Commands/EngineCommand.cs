using System.CommandLine;
using System.Diagnostics;
using DpsCluster.Actors;
using DpsCluster.Campaigns;
using DpsCluster.Reports;
using DpsCluster.Web;

namespace DpsCluster.Cli;

/// <summary>
/// What <c>run</c>, <c>resume</c> and <c>solve</c> share: they drive the engine, and end with the count of points.
/// </summary>
internal abstract class EngineCommand : DpsCommand
{
    /// <summary>Shorter than the process's own grace, which leaves time for the last lines.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.2);

    private readonly Option<string> _out;

    protected EngineCommand(string name, string description, string example, Shared shown)
        : base(name, description, example, shown | Shared.Workers | Shared.Set | Shared.Node) =>
        _out = AddOption<string>("--out", "FILE", "Writes the results; the extension picks the format");

    /// <param name="given">The command's argument, to be typed again if it is stopped before the campaign is stored.</param>
    protected int Drive(Campaign campaign, Store store, string given, ParseResult arguments, CancellationToken stop)
    {
        Terminal.Warn(campaign.Warnings);
        var clock = Stopwatch.StartNew();
        using var log = Settings.OpenLog(arguments);
        var options = Settings.ForCoordinator(arguments) with { Log = log.Factory };
        var file = arguments.GetValue(_out) is { } path ? new OutputFile(path) : null;
        bool quiet = Settings.Quiet(arguments), kept = store is not ScratchStore;
        var display = new ProgressDisplay(campaign, options, quiet, log);
        using var site = Settings.Http(arguments) is { } http ? new LiveSite(http, store, campaign, log.Factory) : null;
        if (site is not null)
        {
            display.Observe(new Notice($"watch it at {site.Url}"));
        }

        try
        {
            ResultSet RunToEnd() =>
                CampaignRunner.RunAsync(store, campaign, options, display.Observe, stop).GetAwaiter().GetResult();

            var results = display.Show(refresh => Interruption.Await(RunToEnd, Grace, refresh, stop));
            site?.SendLastState(results);
            bool printsResults = file is null && !kept;
            if (file is not null || (printsResults && Console.IsOutputRedirected))
            {
                Interruption.Await(() => ExportCommand.Write(results, file, stop), Grace, meanwhile: null, stop);
            }

            Summarise(results, clock.Elapsed, printsResults, quiet, stop);
            if (!quiet && file is not null)
            {
                Terminal.Say($"wrote {file.Path}");
            }
            else if (!quiet && kept)
            {
                string storeOption = Settings.Repeat(arguments, store, storeOnly: true);
                Terminal.Say($"for the whole table: dps export {Terminal.Quoted(campaign.Name)}{storeOption} --out results.csv");
            }
            else if (!quiet && !Console.IsOutputRedirected)
            {
                Terminal.Say(ExportCommand.HowToGetAll);
            }

            return results.Totals.Failed > 0 ? ExitCode.Failed : ExitCode.Done;
        }
        catch (Exception fault)
        {
            int code = Report(fault);
            bool interrupted = code == ExitCode.Interrupted;
            bool failedMidway = code == ExitCode.Failed && display.View is { IsStored: true, Progress: not null };
            if (kept && (interrupted || failedMidway))
            {
                var overrides = Settings.Overrides(arguments).Select(setting => $" --set {Terminal.Quoted(setting)}");
                string start = display.View.IsStored
                    ? $"dps resume {Terminal.Quoted(campaign.Name)}"
                    : $"dps {Name} {Terminal.Quoted(given)}{string.Concat(overrides)}";
                Terminal.Say($"{(interrupted ? "interrupted; " : "")}to carry on: {start}{Settings.Repeat(arguments, store)}"
                    + (file is null ? "" : $" --out {Terminal.Quoted(file.Path)}"));
            }

            return code;
        }
        finally
        {
            site?.AwaitReaders(stop);
            log.Dispose();
            var progress = display.View.Progress;
            Terminal.Say($"points: {progress?.Computed ?? 0} computed, {progress?.Reused ?? 0} reused");
        }
    }

    /// <param name="printsResults">Whether the results are due on standard output, where a terminal gets them as a table.</param>
    private static void Summarise(ResultSet results, TimeSpan elapsed, bool printsResults, bool quiet, CancellationToken stop)
    {
        List<Line> LayOut(Func<Summary, List<Line>> lines) =>
            Interruption.Await(() => lines(new Summary(results, stop)), Grace, meanwhile: null, stop);

        bool wroteCsv = printsResults && Console.IsOutputRedirected;
        if (!quiet)
        {
            string duration = Terminal.Duration(elapsed.TotalSeconds);
            Terminal.Say($"{results.Campaign.Name}: {Terminal.Count(results.Totals.Done, "point")} in {duration}");
        }

        if (printsResults && !wroteCsv)
        {
            Terminal.Show(width => LayOut(summary => [Line.Blank, .. summary.Answer(width, Summary.LinesOnRequest)]));
        }
        else if (!quiet)
        {
            int width = Terminal.WidthOf(!Console.IsErrorRedirected);
            var lines = LayOut(summary =>
                wroteCsv ? summary.Remarks(width) : [Line.Blank, .. summary.Answer(width, Summary.LinesAfterRun)]);
            Terminal.Print(lines, Console.Error, Terminal.IsInteractive);
        }
    }
}
