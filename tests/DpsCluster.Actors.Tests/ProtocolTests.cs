using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Cluster;
using DpsCluster.Campaigns;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace DpsCluster.Actors.Tests;

public class ProtocolTests
{
    [Fact]
    public async Task Every_message_and_event_makes_the_round_trip_through_our_own_serializers()
    {
        await using var host = await ActorHost.StartAsync(null, _ => { });
        var serialization = host.System.Serialization;
        var messages = MessagesReflection.Descriptor.MessageTypes.Select(type => (type, typeof(MessageSerializer)));
        var events = EventsReflection.Descriptor.MessageTypes
            .Except([CampaignText.Descriptor, NamedFile.Descriptor, Outlook.Descriptor])
            .Select(type => (type, typeof(EventSerializer)));
        foreach (var (type, expected) in messages.Concat(events))
        {
            var message = Filled(type);
            var serializer = serialization.FindSerializerFor(message);
            Assert.IsType(expected, serializer);
            string manifest = Akka.Serialization.Serialization.ManifestFor(serializer, message);
            Assert.Equal(message, serialization.Deserialize(serializer.ToBinary(message), serializer.Identifier, manifest));
        }
    }

    [Fact]
    public async Task A_node_deserializes_no_type_that_a_peer_names_and_takes_no_orders_to_deploy()
    {
        using var store = new ScratchStore();
        var options = new RunOptions(0, Network: new NetworkOptions(new Endpoint("127.0.0.1", 0)));
        await using var host = await ClusterNode.StartCoordinatorAsync(options, store, _ => { });
        var serialization = host.System.Serialization;
        byte[] json = Encoding.UTF8.GetBytes("""{"$type":"System.Version, System.Private.CoreLib"}""");

        // JSON, Protocol Buffers by type name, remote deployment, Akka's miscellany and system messages.
        Assert.All((int[])[1, 2, 3, 16, 22],
            id => Assert.Throws<SerializationException>(() => serialization.Deserialize(json, id, "")));
        Assert.Throws<SerializationException>(() => serialization.Deserialize([], 7101, typeof(Version).AssemblyQualifiedName));
        Assert.True(host.System.Settings.Config.GetBoolean("akka.remote.untrusted-mode"));

        // Nor can anything but the process take it out of its cluster.
        var reason = CoordinatedShutdown.UnknownReason.Instance;
        await Assert.ThrowsAnyAsync<Exception>(() => CoordinatedShutdown.Get(host.System).Run(reason));
        Assert.False(Cluster.Get(host.System).IsTerminated || host.System.WhenTerminated.IsCompleted);
    }

    [Fact]
    public async Task Only_serializers_of_fixed_types_are_active()
    {
        using var store = new ScratchStore();
        var options = new RunOptions(0, Network: new NetworkOptions(new Endpoint("127.0.0.1", 0)));
        await using var host = await ClusterNode.StartCoordinatorAsync(options, store, _ => { });

        // Each extension that the journal starts brings serializers of its own. Akka offers no list of them.
        Akka.Persistence.Persistence.Instance.Apply(host.System);
        Akka.Streams.ActorMaterializer.Create(host.System);
        var active = (Dictionary<int, Akka.Serialization.Serializer>)typeof(Akka.Serialization.Serialization)
            .GetField("_serializersById", BindingFlags.NonPublic | BindingFlags.Instance)!.GetValue(host.System.Serialization)!;
        Assert.Equal(
            "ByteArraySerializer ClusterMessageSerializer EventSerializer MessageContainerSerializer MessageSerializer "
            + "NullSerializer PrimitiveSerializers RefusingSerializer",
            string.Join(' ', active.Values.Select(serializer => serializer.GetType().Name).Order(StringComparer.Ordinal)));
    }

    [Fact]
    public void A_long_message_arrives_whole_or_not_at_all()
    {
        var post = new Post();
        var link = new FragmentingLink(post, ActorRefs.Nobody, node: 1, remote: true);
        byte[] records = new byte[3 * FragmentingLink.MostBytes];
        new Random(1).NextBytes(records);
        var block = new PointBlock { Records = ByteString.CopyFrom(records) };
        var message = new ItemComputed { Result = new WorkResult { Block = block } };
        link.Send(message);

        Assert.All(post.Sent.Where((_, index) => index != 1), fragment => Assert.Null(link.Assemble(fragment)));
        Assert.Equal([null, null, null, message], post.Sent.Select(link.Assemble));
    }

    [Theory]
    [InlineData("node1:4053", "node1", 4053)]
    [InlineData("[::1]:80", "::1", 80)]
    public void An_endpoint_is_read_and_written_alike(string text, string host, int port) =>
        Assert.Equal((new Endpoint(host, port), text), (Endpoint.Parse("--join", text), new Endpoint(host, port).ToString()));

    private static IMessage Filled(MessageDescriptor type)
    {
        var message = type.Parser.ParseFrom([]);
        foreach (var field in type.Fields.InFieldNumberOrder().Where(field => !field.IsRepeated))
        {
            field.Accessor.SetValue(message, field.FieldType switch
            {
                FieldType.Message => Filled(field.MessageType),
                FieldType.String => field.Name,
                FieldType.Bytes => ByteString.CopyFromUtf8(field.Name),
                _ => Convert.ChangeType(field.FieldNumber, field.Accessor.GetValue(message).GetType(), provider: null),
            });
        }

        return message;
    }

    private sealed class Post : ICanTell
    {
        public List<Fragment> Sent { get; } = [];

        public void Tell(object message, IActorRef sender) => Sent.Add((Fragment)message);
    }
}
