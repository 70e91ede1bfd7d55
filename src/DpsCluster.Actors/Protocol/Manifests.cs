using System.Runtime.Serialization;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>A closed set of message types, each under a fixed name. Nothing outside it is ever deserialized.</summary>
internal sealed class Manifests
{
    private readonly Dictionary<Type, string> _names = [];
    private readonly Dictionary<string, MessageParser> _parsers = [];

    public static Manifests Events { get; } = new Manifests()
        .With("file-stored", FileStored.Parser)
        .With("run-started", RunStarted.Parser)
        .With("node-joined", NodeJoined.Parser)
        .With("node-left", NodeLeft.Parser)
        .With("run-ended", RunEnded.Parser)
        .With("results-opened", ResultsOpened.Parser)
        .With("block-stored", BlockStored.Parser)
        .With("slice-stored", SliceStored.Parser);

    public static Manifests Messages { get; } = new Manifests()
        .With("request-work", RequestWork.Parser)
        .With("fetch-campaign", FetchCampaign.Parser)
        .With("item-computed", ItemComputed.Parser)
        .With("leave", Leave.Parser)
        .With("welcome", Welcome.Parser)
        .With("turned-away", TurnedAway.Parser)
        .With("campaign-chunk", CampaignChunk.Parser)
        .With("compute-item", ComputeItem.Parser)
        .With("cancel-item", CancelItem.Parser)
        .With("dismissed", Dismissed.Parser)
        .With("fragment", Fragment.Parser);

    public IEnumerable<Type> Types => _names.Keys;

    public string NameOf(object message) => _names[message.GetType()];

    public IMessage Parse(string manifest, ReadOnlySpan<byte> bytes) =>
        _parsers.TryGetValue(manifest, out var parser)
            ? parser.ParseFrom(bytes)
            : throw new SerializationException("unknown message type");

    private Manifests With<T>(string name, MessageParser<T> parser)
        where T : IMessage<T>
    {
        _names.Add(typeof(T), name);
        _parsers.Add(name, parser);
        return this;
    }
}
