using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Google.Protobuf;

namespace DpsCluster.Actors;

/// <summary>
/// An event as stored: one byte of format version, the Protocol Buffers message, and an XXH3 checksum of both that is
/// seeded by the manifest. SQLite does not notice a changed byte inside a row, so the checksum must.
/// </summary>
internal static class EventFrame
{
    public const byte FormatVersion = 1;

    public static byte[] Wrap(IMessage stored)
    {
        byte[] frame = GC.AllocateUninitializedArray<byte>(1 + stored.CalculateSize() + sizeof(ulong));
        frame[0] = FormatVersion;
        stored.WriteTo(frame.AsSpan(1..^sizeof(ulong)));
        BinaryPrimitives.WriteUInt64LittleEndian(frame.AsSpan(^sizeof(ulong)), Checksum(Manifests.Events.NameOf(stored), frame));
        return frame;
    }

    /// <exception cref="InvalidDataException">The frame is damaged.</exception>
    /// <exception cref="NotSupportedException">A later version of the tool wrote it.</exception>
    public static IMessage Unwrap(string manifest, ReadOnlySpan<byte> frame)
    {
        if (frame.Length <= sizeof(ulong)
            || BinaryPrimitives.ReadUInt64LittleEndian(frame[^sizeof(ulong)..]) != Checksum(manifest, frame))
        {
            throw new InvalidDataException("fails its checksum");
        }

        return frame[0] <= FormatVersion
            ? Manifests.Events.Parse(manifest, frame[1..^sizeof(ulong)])
            : throw new NotSupportedException($"format {frame[0]}");
    }

    private static ulong Checksum(string manifest, ReadOnlySpan<byte> frame) =>
        XxHash3.HashToUInt64(frame[..^sizeof(ulong)], (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(manifest)));
}
