using Akka.Actor;
using Akka.Remote.Transport;

namespace DpsCluster.Actors;

/// <summary>
/// Lets a worker reach the coordinator by any name. Akka drops messages unless the name they are sent to is, letter for
/// letter, the one that the recipient advertises; so a worker writes that name, and this dials what <c>--join</c> reached.
/// </summary>
internal sealed class RedirectProvider : ITransportAdapterProvider
{
    public Transport Create(Transport wrappedTransport, ExtendedActorSystem system) =>
        new Redirect(wrappedTransport, system.Settings.Setup.Get<Contact>().Value);

    private sealed class Redirect(Transport inner, Contact coordinator) : Transport
    {
        public override string SchemeIdentifier => inner.SchemeIdentifier;

        public override long MaximumPayloadBytes => inner.MaximumPayloadBytes;

        public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() => inner.Listen();

        public override bool IsResponsibleFor(Address remote) => inner.IsResponsibleFor(remote);

        public override Task<bool> Shutdown() => inner.Shutdown();

        public override Task<AssociationHandle> Associate(Address remoteAddress) => inner.Associate(
            remoteAddress.Host == coordinator.Address.Host && remoteAddress.Port == coordinator.Address.Port
                ? remoteAddress.WithHost(coordinator.Reached.UrlHost).WithPort(coordinator.Reached.Port)
                : remoteAddress);
    }
}
