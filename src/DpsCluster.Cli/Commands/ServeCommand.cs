using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Web;

namespace DpsCluster.Cli;

internal sealed class ServeCommand() : DpsCommand(
    "serve", $"Serves a live page of the store's campaigns, by default at {Default}.", "dps serve --store sweeps.db",
    Shared.Store | Shared.Http)
{
    private static readonly Endpoint Default = new("127.0.0.1", 8053);

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        using var log = Settings.OpenLog(arguments);
        using var store = Settings.OpenStore(arguments);

        // A store that cannot be read is reported here, not only to the first visitor.
        int campaigns = store.Campaigns().Count;
        store.Disconnect();
        using var site = new LiveSite(Settings.Http(arguments) ?? Default, store, ownRun: null, log.Factory);
        Advise(arguments, $"serving {Terminal.Count(campaigns, "campaign")} of {store.Label} at {site.Url}; Ctrl-C ends it");
        stop.WaitHandle.WaitOne();
        return ExitCode.Done;
    }
}
