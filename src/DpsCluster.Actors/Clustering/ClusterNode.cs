using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Configuration;
using Akka.Hosting;
using Akka.Remote.Transport.DotNetty;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>Starts an actor system as a member of a campaign's cluster, whose one seed is the coordinator.</summary>
internal static class ClusterNode
{
    public const string CoordinatorRole = "coordinator", WorkerRole = "worker";

    public static async Task<ActorHost> StartCoordinatorAsync(RunOptions options, Store store, Action<RunEvent> observe)
    {
        var network = options.Network!;
        var refusals = new RefusalLog(observe);
        var host = await StartAsync(options, network, network.Listen!, CoordinatorRole, refusals.Add, store.Configure);
        var cluster = Cluster.Get(host.System);
        cluster.Join(cluster.SelfAddress);
        string join = $"{cluster.SelfAddress.Host}:{cluster.SelfAddress.Port}{(network.Credentials is null ? "" : " --tls DIR")}";
        observe(new Notice($"listening: start workers with 'dps worker --join {join}'"));
        return host;
    }

    public static async Task<ActorHost> StartWorkerAsync(RunOptions options, Contact contact)
    {
        var network = options.Network ?? new NetworkOptions(Listen: null);
        var listen = network.Listen ?? new Endpoint(contact.LocalAddress.ToString(), network.Advertise?.Port ?? 0);
        var host = await StartAsync(options, network, listen, WorkerRole, _ => { }, akka => akka
            .AddSetup(contact)
            .AddHocon("akka.remote.dot-netty.tcp.applied-adapters = [redirect]", HoconAddMode.Prepend));
        Cluster.Get(host.System).Join(contact.Address);
        return host;
    }

    private static async Task<ActorHost> StartAsync(
        RunOptions options, NetworkOptions network, Endpoint listen, string role, Action<string> onRefusal,
        Action<AkkaConfigurationBuilder> configure)
    {
        var address = listen.Resolve();
        network.Permit(address);
        var advertised = network.Advertise ?? new Endpoint(listen.IsWildcard ? Dns.GetHostName() : listen.Host, 0);
        var settings = ConfigurationFactory.ParseString($$"""
            akka.cluster.roles = [{{role}}]
            akka.remote.dot-netty.tcp {
              hostname = "{{address}}"
              port = {{listen.Port}}
              public-hostname = {{Settings.Quote(advertised.UrlHost)}}
              public-port = {{advertised.Port}}
              enable-ssl = {{(network.Credentials is null ? "off" : "on")}}
            }
            """).WithFallback(options.Settings ?? Config.Empty).WithFallback(Settings.BuiltIn("cluster.hocon"));
        try
        {
            return await ActorHost.StartAsync(settings, akka =>
            {
                akka.WithActorRefProvider(ProviderSelection.Cluster.Instance);
                if (network.Credentials is { } credentials)
                {
                    akka.AddSetup(new DotNettySslSetup(
                        credentials.Certificate,
                        suppressValidation: false,
                        requireMutualAuthentication: true,
                        customValidator: (certificate, _, _, _, _) => credentials.Trusts(certificate, onRefusal)));
                }

                configure(akka);
            }, options.Log);
        }
        catch (Exception fault) when (SocketFault(fault) is { } refused)
        {
            throw new RunException($"cannot listen on {listen}: {refused.Message}. Choose another address or port for --listen")
            {
                IsTransient = role == WorkerRole,
            };
        }
    }

    private static SocketException? SocketFault(Exception? fault) =>
        fault is null or SocketException ? (SocketException?)fault : SocketFault(fault.InnerException);

    /// <summary>Reports each reason for refusing a connection once, however often a peer tries.</summary>
    private sealed class RefusalLog(Action<RunEvent> observe)
    {
        private readonly HashSet<string> _reported = [];

        public void Add(string reason)
        {
            lock (_reported)
            {
                if (_reported.Add(reason))
                {
                    observe(new Notice($"refused a connection: {reason}", LogLevel.Warning));
                }
            }
        }
    }
}
