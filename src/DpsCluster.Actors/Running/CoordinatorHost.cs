using Akka;
using Akka.Actor;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// The part of the coordinating process that lasts for a whole run: its actor system, gateway and own worker.
/// </summary>
internal sealed class CoordinatorHost
{
    /// <summary>The name of the coordinating process's own worker.</summary>
    public const string LocalNode = "local";

    private readonly ActorHost _host;
    private readonly IActorRef _relay;
    private readonly bool _clustered;

    private CoordinatorHost(ActorHost host, Campaign campaign, CampaignText text, RunOptions options, Action<RunEvent> observe)
    {
        (_host, _clustered) = (host, options.Network is not null);
        _relay = System.ActorOf(Props.Create(() => new EventRelay(observe)), "events");
        System.EventStream.Subscribe(_relay, typeof(RunEvent));
        var gateway = Gateway = System.ActorOf(
            Props.Create(() => new WorkerGateway(campaign.Name, text, _clustered)), WorkerGateway.Name);
        Broken = gateway.WatchAsync();
        if (options.Cores > 0)
        {
            var session = new WorkerSession(LocalNode, options.Cores, gateway) { Campaign = campaign };
            var worker = System.ActorOf(Props.Create(() => new Worker(session)), "worker");
            Broken = Task.WhenAny(session.Ended.Task, Broken, worker.WatchAsync()).Unwrap();
        }
    }

    public ActorSystem System => _host.System;

    public IActorRef Gateway { get; }

    /// <summary>Completes if one of its actors stops, with the reason if that is known.</summary>
    public Task Broken { get; }

    public static async Task<CoordinatorHost> OpenAsync(
        Store store, Campaign campaign, CampaignText text, RunOptions options, Action<RunEvent> observe)
    {
        var host = options.Network is null
            ? await ActorHost.StartAsync(options.Settings, store.Configure, options.Log)
            : await ClusterNode.StartCoordinatorAsync(options, store, observe);
        return new CoordinatorHost(host, campaign, text, options, observe);
    }

    /// <summary>Waits until the events published so far have been observed, but not for an observer that is stuck.</summary>
    public Task FlushEventsAsync(TimeSpan timeout) => Task.WhenAny(_relay.Ask<Done>(Done.Instance), Task.Delay(timeout));

    public async Task CloseAsync(bool finished)
    {
        if (_clustered)
        {
            // The pause lets the dismissals reach the network. A worker that misses its own notices the silence.
            await Task.WhenAny(Gateway.Ask<Done>(new DismissWorkers(finished)), Task.Delay(200));
            await Task.Delay(100);
        }

        await _host.DisposeAsync();
    }
}
