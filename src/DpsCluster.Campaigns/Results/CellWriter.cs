using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// Packs answers into bytes. An answer is one byte of status and flags, then its value if it has one, then its note if
/// it has one: spelled out at its first use, and by number afterwards. Numbers are little-endian doubles.
/// </summary>
internal sealed class CellWriter
{
    public const byte StatusMask = 0x0F, HasValue = 0x10, HasNote = 0x20;

    private readonly Dictionary<string, int> _notes = [];
    private byte[] _bytes = new byte[1024];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, Length);

    public void Clear()
    {
        Length = 0;
        _notes.Clear();
    }

    public void Write(params ReadOnlySpan<Answer> answers)
    {
        foreach (ref readonly var answer in answers)
        {
            bool hasValue = answer.HasValue;
            var cell = Take(hasValue ? 1 + sizeof(double) : 1);
            cell[0] = (byte)((byte)answer.Status | (hasValue ? HasValue : 0) | (answer.Note is null ? 0 : HasNote));
            if (hasValue)
            {
                BinaryPrimitives.WriteDoubleLittleEndian(cell[1..], answer.Value);
            }

            if (answer.Note is { } note)
            {
                WriteNote(note);
            }
        }
    }

    public void Write(double number) => BinaryPrimitives.WriteDoubleLittleEndian(Take(sizeof(double)), number);

    /// <summary>A point's searched coordinates, then how its search ended.</summary>
    public void WriteSearch(PointResult point)
    {
        foreach (double coordinate in point.Searched)
        {
            Write(coordinate);
        }

        Write(new Answer(point.Search.Status, double.NaN, point.Search.Note));
    }

    /// <summary>Seven bits to a byte, lowest first.</summary>
    public void WriteCount(long count)
    {
        for (; count >= 0x80; count >>= 7)
        {
            Take(1)[0] = (byte)(count | 0x80);
        }

        Take(1)[0] = (byte)count;
    }

    private void WriteNote(string note)
    {
        if (_notes.TryGetValue(note, out int number))
        {
            WriteCount(number);
            return;
        }

        WriteCount(_notes.Count);
        _notes.Add(note, _notes.Count);
        int length = Encoding.UTF8.GetByteCount(note);
        WriteCount(length);
        Encoding.UTF8.GetBytes(note, Take(length));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Take(int count)
    {
        if (Length + count > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(2 * _bytes.Length, Length + count));
        }

        Length += count;
        return _bytes.AsSpan(Length - count, count);
    }
}
