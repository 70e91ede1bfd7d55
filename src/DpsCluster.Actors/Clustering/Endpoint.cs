using System.Globalization;
using System.Net;
using System.Net.Sockets;
using DpsCluster.Campaigns;

namespace DpsCluster.Actors;

/// <summary>A <c>HOST:PORT</c> of the command line. An IPv6 host is written in brackets and held without.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public bool IsWildcard =>
        IPAddress.TryParse(Host, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any));

    /// <summary>The host as a URL writes it.</summary>
    public string UrlHost => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host;

    public static Endpoint Parse(string option, string text)
    {
        int colon = text.LastIndexOf(':');
        string host = text[..Math.Max(colon, 0)].Trim('[', ']');
        return Uri.CheckHostName(host) != UriHostNameType.Unknown
            && ushort.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new Endpoint(host, port)
            : throw new InputException(
                $"{option} '{text}' is not HOST:PORT. Write it like 127.0.0.1:4053, node1:4053 or [::1]:4053");
    }

    /// <summary>The address to bind, IPv4 where the name has one.</summary>
    public IPAddress Resolve()
    {
        try
        {
            return IPAddress.TryParse(Host, out var address)
                ? address
                : Dns.GetHostAddresses(Host).OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork).First();
        }
        catch (SocketException unknown)
        {
            throw new InputException(
                $"cannot listen on {this}: {unknown.Message}. Give one of this machine's names or addresses");
        }
    }

    public override string ToString() => $"{UrlHost}:{Port}";
}
