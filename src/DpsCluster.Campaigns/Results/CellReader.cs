using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads what a <see cref="CellWriter"/> wrote, in the same order.</summary>
internal sealed class CellReader(ReadOnlyMemory<byte> bytes)
{
    /// <summary>A span of an array is quicker to take than one of a memory.</summary>
    private readonly ArraySegment<byte> _bytes = MemoryMarshal.TryGetArray(bytes, out var array) ? array : bytes.ToArray();
    private readonly List<string> _notes = [];
    private int _position;

    public bool AtEnd => _position == _bytes.Count;

    public void Read(Span<Answer> answers)
    {
        foreach (ref var answer in answers)
        {
            answer = ReadAnswer();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Answer ReadAnswer()
    {
        byte code = Take(1)[0];
        double value = (code & CellWriter.HasValue) == 0 ? double.NaN : ReadNumber();
        return new Answer((Status)(code & CellWriter.StatusMask), value, (code & CellWriter.HasNote) == 0 ? null : ReadNote());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReadNumber() => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));

    public void ReadSearch(PointResult point)
    {
        foreach (ref double coordinate in point.Searched)
        {
            coordinate = ReadNumber();
        }

        var outcome = ReadAnswer();
        point.Search = new SearchOutcome(outcome.Status, outcome.Note);
    }

    public long ReadCount()
    {
        long count = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = Take(1)[0];
            count |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return count;
            }
        }
    }

    private string ReadNote()
    {
        int number = (int)ReadCount();
        if (number == _notes.Count)
        {
            _notes.Add(Encoding.UTF8.GetString(Take((int)ReadCount())));
        }

        return _notes[number];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Take(int count)
    {
        _position += count;
        return _bytes.AsSpan(_position - count, count);
    }
}
