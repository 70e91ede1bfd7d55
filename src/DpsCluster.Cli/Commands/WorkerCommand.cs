using System.CommandLine;
using DpsCluster.Actors;
using DpsCluster.Campaigns;
using DpsCluster.Web;

namespace DpsCluster.Cli;

internal sealed class WorkerCommand : DpsCommand
{
    private readonly Option<string> _join;
    private readonly Option<bool> _once;

    public WorkerCommand()
        : base("worker", "Works for a coordinator: waits for it, and rejoins when it comes back.",
            "dps worker --join node1:4053 --tls certs", Shared.Workers | Shared.Node | Shared.Http)
    {
        _join = AddOption<string>("--join", "HOST:PORT", "Where the coordinator listens [DPS_JOIN]");
        _once = AddOption<bool>("--once", null, "Exits when the campaign finishes, and does not wait for another");
    }

    protected override int Execute(ParseResult arguments, CancellationToken stop)
    {
        string join = SharedOptions.Text(arguments, _join)
            ?? throw new InputException(
                "a worker needs its coordinator. Give --join HOST:PORT, as in the coordinator's --listen");
        var coordinator = Endpoint.Parse("--join", join);
        using var log = Settings.OpenLog(arguments);
        var options = Settings.ForWorker(arguments) with { Log = log.Factory };
        bool quiet = Settings.Quiet(arguments);
        using var health = Settings.Http(arguments) is { } http ? HttpServer.StartForHealth(http, log.Factory) : null;
        new WorkerProcess(coordinator, options, arguments.GetValue(_once), Notify).RunAsync(stop).GetAwaiter().GetResult();
        return ExitCode.Done;

        void Notify(Notice notice)
        {
            if (!log.Record(notice) && !quiet)
            {
                Terminal.Say(notice.Text);
            }
        }
    }
}
