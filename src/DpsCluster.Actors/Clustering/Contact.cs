using System.Net;
using Akka.Actor;
using Akka.Actor.Setup;

namespace DpsCluster.Actors;

/// <summary>A coordinator that has answered.</summary>
/// <param name="address">What it calls itself.</param>
/// <param name="reached">Where it answered.</param>
/// <param name="localAddress">The address of ours from which it was reached.</param>
internal sealed class Contact(Address address, Endpoint reached, IPAddress localAddress) : Setup
{
    public Address Address => address;

    public Endpoint Reached => reached;

    public IPAddress LocalAddress => localAddress;
}
