using Akka;
using Akka.Actor;
using Akka.Configuration;
using Akka.Hosting;
using DpsCluster.Campaigns;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DpsCluster.Actors;

/// <summary>An actor system under Akka.Hosting, with our settings and serializers.</summary>
internal sealed class ActorHost : IAsyncDisposable
{
    public const string SystemName = "dps";

    private static readonly TimeSpan StopTimeout = TimeSpan.FromMilliseconds(500);

    private ActorHost(ActorSystem system) => System = system;

    public ActorSystem System { get; }

    /// <param name="overrides">The user's settings, which win over the built-in files.</param>
    /// <param name="configure">Adds the store and the cluster; what it prepends wins over everything.</param>
    public static async Task<ActorHost> StartAsync(
        Config? overrides, Action<AkkaConfigurationBuilder> configure, ILoggerFactory? log = null)
    {
        var hostSettings = new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory };
        var builder = Host.CreateEmptyApplicationBuilder(hostSettings);
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.AddAkka(SystemName, akka => configure(akka
            .AddHocon(Settings.BuiltIn("dps.hocon"), HoconAddMode.Prepend)
            .AddHocon(overrides ?? Config.Empty, HoconAddMode.Prepend)
            .WithLog(log)
            .WithCustomSerializer("dps-messages", Manifests.Messages.Types, system => new MessageSerializer(system))
            .WithCustomSerializer("dps-events", Manifests.Events.Types, system => new EventSerializer(system))));
        var host = builder.Build();

        var system = Create(host);
        CoordinatedShutdown.Get(system).AddTask(
            CoordinatedShutdown.PhaseBeforeServiceUnbind,
            "decline",
            () => Task.FromException<Done>(new InvalidOperationException("only the process ends its actor system")));
        await host.StartAsync();
        return new ActorHost(system);
    }

    /// <summary>Ends the system, without waiting long for peers that may be gone.</summary>
    public async ValueTask DisposeAsync() => await Task.WhenAny(System.Terminate(), Task.Delay(StopTimeout));

    /// <summary>Created here, a failure to start is ours to report: the hosted service would print its stack trace.</summary>
    private static ActorSystem Create(IHost host)
    {
        try
        {
            return host.Services.GetRequiredService<ActorSystem>();
        }
        catch (Exception fault) when (fault.GetBaseException() is FormatException or ConfigurationException or TypeLoadException)
        {
            throw new InputException(
                $"Akka refuses its settings: {fault.GetBaseException().Message.TrimEnd('.')}. Correct the file of --config");
        }
    }

    /// <summary>Leaves signals to the command line, in place of the console lifetime.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
