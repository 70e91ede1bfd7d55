using System.Buffers.Binary;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>
/// Connects to a coordinator before an actor system is started for it. A cluster that cannot be joined only stays silent;
/// this tells a coordinator that is not up yet from one that will never let us in, and learns its advertised name.
/// </summary>
internal sealed class Probe(Endpoint coordinator, Credentials? credentials)
{
    private const string SystemName = "probe";
    private const int MostReplyBytes = 4096;
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    /// <summary>The coordinator, or else what stands in the way for now.</summary>
    /// <exception cref="RunException">Its TLS settings and ours do not match.</exception>
    public async Task<(Contact? Contact, string? Obstacle)> TryAsync(CancellationToken stop)
    {
        var outcome = await ConnectAsync(tls: credentials is not null, stop);
        if (outcome.Contact is not null || !outcome.Connected)
        {
            return (outcome.Contact, outcome.Obstacle);
        }

        if (outcome.Rejection is { } rejection)
        {
            throw new RunException(
                $"the coordinator at {coordinator} cannot be trusted: {rejection}. "
                + "Give --tls a copy of the coordinator's folder");
        }

        if (credentials is null && (await ConnectAsync(tls: true, stop)).SpokeTls)
        {
            throw new RunException(
                $"the coordinator at {coordinator} needs a certificate. Pass --tls DIR, with a copy of the coordinator's folder");
        }

        if (credentials is not null && !outcome.SpokeTls && (await ConnectAsync(tls: false, stop)).Contact is not null)
        {
            throw new RunException(
                $"the coordinator at {coordinator} does not use TLS. Start it with --tls too, or leave that out here");
        }

        return (null, "something listens there, but does not answer as a coordinator");
    }

    /// <summary>Whether a line of Akka's log holds a probe's address, escaped or not.</summary>
    public static bool IsNamedIn(string line) =>
        Uri.UnescapeDataString(line).Contains($"://{SystemName}@", StringComparison.Ordinal);

    private static IPAddress Plain(EndPoint? endpoint)
    {
        var address = ((IPEndPoint)endpoint!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    /// <summary>Opens an association as a node that listens nowhere, and reads the name that the peer gives in return.</summary>
    private static async Task<Address> GreetAsync(Stream stream, CancellationToken cancel)
    {
        string nowhere = $"{Guid.NewGuid():N}.invalid";
        var origin = new Handshake.Types.Origin { System = SystemName, Host = nowhere, Port = 1, Scheme = "tcp" };
        var greeting = new Handshake { Instruction = new() { Command = 1, Sender = new() { Origin = origin, Incarnation = 1 } } };
        byte[] length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, greeting.CalculateSize());
        await stream.WriteAsync((byte[])[.. length, .. greeting.ToByteArray()], cancel);
        await stream.ReadExactlyAsync(length, cancel);
        byte[] reply = new byte[Math.Clamp(BinaryPrimitives.ReadInt32LittleEndian(length), 0, MostReplyBytes)];
        await stream.ReadExactlyAsync(reply, cancel);
        return Handshake.Parser.ParseFrom(reply).Instruction?.Sender?.Origin is { System: ActorHost.SystemName } peer
            ? new Address(stream is SslStream ? "akka.ssl.tcp" : "akka.tcp", peer.System, peer.Host, (int)peer.Port)
            : throw new IOException("not a coordinator");
    }

    private async Task<Outcome> ConnectAsync(bool tls, CancellationToken stop)
    {
        var outcome = new Outcome();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(Timeout);
        try
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(coordinator.Host, coordinator.Port, deadline.Token);
            outcome.Connected = true;
            await using Stream stream = tls ? new SslStream(new NetworkStream(socket)) : new NetworkStream(socket);
            if (stream is SslStream secured)
            {
                await secured.AuthenticateAsClientAsync(TlsOptions(outcome), deadline.Token);
            }

            var address = await GreetAsync(stream, deadline.Token);
            var reached = coordinator with { Host = Plain(socket.RemoteEndPoint).ToString() };
            outcome.Contact = new Contact(address, reached, Plain(socket.LocalEndPoint));
        }
        catch (Exception fault)
            when (fault is SocketException or IOException or AuthenticationException or OperationCanceledException)
        {
            stop.ThrowIfCancellationRequested();
            outcome.Obstacle = fault is OperationCanceledException ? "no answer" : fault.Message;
        }

        return outcome;
    }

    private SslClientAuthenticationOptions TlsOptions(Outcome outcome) => new()
    {
        TargetHost = ActorHost.SystemName,
        LocalCertificateSelectionCallback = credentials is null ? null : (_, _, _, _, _) => credentials.Certificate,
        RemoteCertificateValidationCallback = (_, certificate, _, _) =>
        {
            outcome.SpokeTls = certificate is not null;
            return credentials?.Trusts(certificate as X509Certificate2, reason => outcome.Rejection = reason) ?? false;
        },
    };

    private sealed class Outcome
    {
        public bool Connected { get; set; }

        public bool SpokeTls { get; set; }

        public string? Rejection { get; set; }

        public string? Obstacle { get; set; }

        public Contact? Contact { get; set; }
    }
}
