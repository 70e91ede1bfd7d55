using Akka;
using Akka.Actor;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>
/// The part of the coordinating process that lasts for a whole run: its actor system, reception and own worker.
/// </summary>
internal sealed class Stage
{
    /// <summary>The name of the coordinating process's own worker.</summary>
    public const string LocalNode = "local";

    private readonly ActorHost _host;
    private readonly bool _clustered;

    private Stage(ActorHost host, Campaign campaign, CampaignText text, RunOptions options, RunMonitor monitor)
    {
        (_host, _clustered) = (host, options.Network is not null);
        var reception = Reception = System.ActorOf(
            Props.Create(() => new Reception(campaign.Name, text, monitor, _clustered)), Actors.Reception.Name);
        Broken = reception.WatchAsync();
        if (options.Cores > 0)
        {
            var shift = new Shift(LocalNode, options.Cores, reception) { Campaign = campaign };
            var worker = System.ActorOf(Props.Create(() => new Worker(shift)), "worker");
            Broken = Task.WhenAny(shift.Ended.Task, Broken, worker.WatchAsync()).Unwrap();
        }
    }

    public ActorSystem System => _host.System;

    public IActorRef Reception { get; }

    /// <summary>Completes if one of its actors stops, with the reason if that is known.</summary>
    public Task Broken { get; }

    public static async Task<Stage> OpenAsync(
        Store store, Campaign campaign, CampaignText text, RunOptions options, RunMonitor monitor)
    {
        var host = options.Network is null
            ? await ActorHost.StartAsync(options.Settings, store.Configure)
            : await ClusterNode.StartCoordinatorAsync(options, store, monitor);
        return new Stage(host, campaign, text, options, monitor);
    }

    public async Task CloseAsync(bool finished)
    {
        if (_clustered)
        {
            // The pause lets the dismissals reach the network. A worker that misses its own notices the silence.
            await Task.WhenAny(Reception.Ask<Done>(new DismissWorkers(finished)), Task.Delay(200));
            await Task.Delay(100);
        }

        await _host.DisposeAsync();
    }
}
