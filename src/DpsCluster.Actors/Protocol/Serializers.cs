using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>Serializes what workers and coordinators send each other.</summary>
internal sealed class MessageSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override int Identifier => 7101;

    public override string Manifest(object o) => Manifests.Messages.NameOf(o);

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) => Manifests.Messages.Parse(manifest, bytes);
}

/// <summary>Serializes what the journals hold.</summary>
internal sealed class EventSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override int Identifier => 7102;

    public override string Manifest(object o) => Manifests.Events.NameOf(o);

    public override byte[] ToBinary(object obj) => EventFrame.Wrap((IMessage)obj);

    public override object FromBinary(byte[] bytes, string manifest) => EventFrame.Unwrap(manifest, bytes);
}

/// <summary>Takes the place of those of Akka's serializers that would build any type that a peer names.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Serializer(system)
{
    /// <summary>Akka calls this one for a serializer that has settings.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system)
    {
    }

    public override int Identifier => 7103;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a registered message");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("not a registered message");
}
