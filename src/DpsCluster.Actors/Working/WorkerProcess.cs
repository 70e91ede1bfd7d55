using System.Diagnostics;
using System.Net;
using Akka.Actor;
using Akka.Remote;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>
/// The life of <c>dps worker</c>: wait for the coordinator, join, work, and start over. A member that has been downed, or
/// whose coordinator has restarted, can never rejoin, so each session has an actor system of its own.
/// </summary>
/// <param name="once">Whether to end when a campaign finishes, and not wait for the next.</param>
internal sealed class WorkerProcess(Endpoint coordinator, RunOptions options, bool once, Action<Notice> notify)
{
    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(500), GoodbyeGrace = TimeSpan.FromMilliseconds(700);

    /// <summary>A batch job that starts after its campaign has ended must not hold its nodes for ever.</summary>
    private static readonly TimeSpan OnceGivesUp = TimeSpan.FromMinutes(10);

    public string Name { get; init; } = $"{Dns.GetHostName()}:{Environment.ProcessId}";

    public string Build { get; init; } = ToolBuild.Description;

    /// <summary>Returns when stopped.</summary>
    /// <exception cref="RunException">This worker can never work for that coordinator.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        try
        {
            for (bool first = true; ; first = false)
            {
                var end = SessionEnd.Separated;
                try
                {
                    end = await RunSessionAsync(await AwaitCoordinatorAsync(stop), stop);
                }
                catch (RunException portInUse) when (portInUse.IsTransient && !first)
                {
                    // The last session's actor system has yet to let go of a fixed port.
                }

                stop.ThrowIfCancellationRequested();
                notify(end == SessionEnd.CampaignFinished
                    ? new Notice("the campaign is finished")
                    : new Notice("the coordinator has gone", LogLevel.Warning));
                if (once && end == SessionEnd.CampaignFinished)
                {
                    return;
                }

                await Task.Delay(Retry, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Being stopped is how a worker normally ends.
        }
    }

    private async Task<Contact> AwaitCoordinatorAsync(CancellationToken stop)
    {
        var probe = new Probe(coordinator, options.Network?.Credentials);
        var waited = Stopwatch.StartNew();
        for (string? reported = null; ; await Task.Delay(Retry, stop))
        {
            var (contact, obstacle) = await probe.TryAsync(stop);
            if (contact is not null)
            {
                return contact;
            }

            if (once && waited.Elapsed > OnceGivesUp)
            {
                throw new RunException(
                    $"no coordinator has answered at {coordinator} for ten minutes; its campaign may be finished");
            }

            if (obstacle != reported)
            {
                notify(new Notice($"waiting for the coordinator at {coordinator}: {reported = obstacle}"));
            }
        }
    }

    private async Task<SessionEnd> RunSessionAsync(Contact contact, CancellationToken stop)
    {
        await using var host = await ClusterNode.StartWorkerAsync(options, contact);
        var gateway = host.System.ActorSelection(new RootActorPath(contact.Address) / "user" / WorkerGateway.Name);
        var session = new WorkerSession(Name, options.Cores, gateway)
        {
            Build = Build,
            SilenceTimeout = host.System.Settings.Config.GetTimeSpan("dps.cluster.rejoin-after"),
            OnReady = campaign => notify(new Notice($"working on '{campaign}' for {coordinator} as {Name}")),
        };
        var worker = host.System.ActorOf(Props.Create(() => new Worker(session)), "worker");
        host.System.ActorOf(Props.Create(() => new LinkWatcher(contact.Address, worker)));
        try
        {
            return await session.Ended.Task.WaitAsync(stop);
        }
        catch (OperationCanceledException)
        {
            worker.Tell(new LeaveCoordinator());
            await Task.WhenAny(session.Ended.Task, Task.Delay(GoodbyeGrace, CancellationToken.None));
            return SessionEnd.Separated;
        }
    }

    /// <summary>Ends a session as soon as the connection to the coordinator breaks, without waiting out the silence.</summary>
    private sealed class LinkWatcher : ReceiveActor
    {
        public LinkWatcher(Address coordinator, IActorRef worker)
        {
            Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
            Receive<DisassociatedEvent>(broken => broken.RemoteAddress == coordinator, _ => worker.Tell(new Dismissed()));
        }
    }
}
