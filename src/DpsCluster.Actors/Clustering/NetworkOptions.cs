using System.Net;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>How a node meets others.</summary>
/// <param name="Listen">
/// Where it listens; by default, for a worker, any port of the address from which it reaches the coordinator.
/// </param>
/// <param name="Advertise">What others call it, if not that.</param>
/// <param name="Credentials">Null for no TLS.</param>
/// <param name="Insecure">Whether it may listen beyond loopback without TLS.</param>
internal sealed record NetworkOptions(
    Endpoint? Listen, Endpoint? Advertise = null, Credentials? Credentials = null, bool Insecure = false)
{
    /// <summary>Refuses to open a port to other machines that anyone could use.</summary>
    public void Permit(IPAddress address)
    {
        if (!IPAddress.IsLoopback(address) && Credentials is null && !Insecure)
        {
            throw new InputException(
                $"listening on {address} without TLS would let anyone on the network join and forge results. "
                + "Make certificates with 'dps certs DIR' and pass --tls DIR, or pass --insecure on a network that you trust");
        }
    }
}
