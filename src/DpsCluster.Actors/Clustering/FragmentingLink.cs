using System.Runtime.InteropServices;
using Akka.Actor;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>
/// One end of the link between a worker and the gateway. Remoting drops a message that exceeds its frame size, so
/// long ones travel in fragments. They arrive in order or not at all; a gap loses the message, like any other loss.
/// </summary>
internal sealed class FragmentingLink(ICanTell peer, IActorRef self, ulong node, bool remote)
{
    public const int MostBytes = 200_000;

    private List<byte> _arrived = [];

    public void Send(IMessage message)
    {
        if (!remote || message.CalculateSize() <= MostBytes)
        {
            peer.Tell(message, self);
            return;
        }

        byte[] bytes = message.ToByteArray();
        for (int offset = 0; offset < bytes.Length; offset += MostBytes)
        {
            int length = Math.Min(MostBytes, bytes.Length - offset);
            var fragment = new Fragment
            {
                Node = node,
                Manifest = Manifests.Messages.NameOf(message),
                Offset = offset,
                Data = UnsafeByteOperations.UnsafeWrap(bytes.AsMemory(offset, length)),
                Last = offset + length == bytes.Length,
            };
            peer.Tell(fragment, self);
        }
    }

    /// <summary>The message that this fragment completes, if any.</summary>
    public IMessage? Assemble(Fragment fragment)
    {
        if (fragment.Offset != _arrived.Count)
        {
            _arrived = [];
            if (fragment.Offset != 0)
            {
                return null;
            }
        }

        _arrived.AddRange(fragment.Data.Span);
        if (!fragment.Last)
        {
            return null;
        }

        var whole = _arrived;
        _arrived = [];
        return Manifests.Messages.Parse(fragment.Manifest, CollectionsMarshal.AsSpan(whole));
    }
}
