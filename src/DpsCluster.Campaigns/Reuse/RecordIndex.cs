using System.Runtime.InteropServices;

namespace DpsCluster.Campaigns;

/// <summary>
/// Records found by a 128-bit key, at 12 bytes of memory each: the records themselves, with their whole keys, are
/// spilled. Only records added before the last sealing can be found, by any thread, and those are not added twice.
/// </summary>
internal sealed class RecordIndex : IDisposable
{
    private const int KeyBytes = 16;

    private readonly Spill _spill = new();

    /// <summary>Split by a byte of the key, so that growing never copies more than a small part.</summary>
    private readonly List<Entry>[] _buckets = [.. Enumerable.Range(0, 256).Select(_ => new List<Entry>())];
    private readonly int[] _sorted = new int[256];
    private byte[] _scratch = [];
    private long _sealed;

    /// <summary>
    /// The record after the last one found. Most edits keep the points' order, so it usually spares the search.
    /// </summary>
    private long _likelyNext;

    public long Count { get; private set; }

    public void Add(UInt128 key, ReadOnlySpan<byte> record)
    {
        if (TryFind(key, out _))
        {
            return;
        }

        if (_scratch.Length < KeyBytes + record.Length)
        {
            _scratch = new byte[2 * (KeyBytes + record.Length)];
        }

        MemoryMarshal.Write(_scratch, in key);
        record.CopyTo(_scratch.AsSpan(KeyBytes));
        var bucket = _buckets[BucketOf(key)];
        if (bucket.Count == bucket.Capacity)
        {
            bucket.Capacity += 16 + bucket.Count / 4;
        }

        bucket.Add(new Entry((uint)key, _spill.Append(_scratch.AsSpan(0, KeyBytes + record.Length))));
        Count++;
    }

    public void Seal()
    {
        for (int i = 0; i < _buckets.Length && _sealed < Count; i++)
        {
            _buckets[i].Sort();
            _sorted[i] = _buckets[i].Count;
        }

        _sealed = Count;
    }

    public bool TryFind(UInt128 key, out ReadOnlyMemory<byte> record)
    {
        record = default;
        if (_sealed > 0 && Holds(Volatile.Read(ref _likelyNext), key, out record))
        {
            return true;
        }

        var bucket = CollectionsMarshal.AsSpan(_buckets[BucketOf(key)])[.._sorted[BucketOf(key)]];
        for (int i = ~bucket.BinarySearch(new Entry((uint)key, -1)); i < bucket.Length && bucket[i].Tag == (uint)key; i++)
        {
            if (Holds(bucket[i].Position, key, out record))
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => _spill.Dispose();

    private bool Holds(long position, UInt128 key, out ReadOnlyMemory<byte> record)
    {
        byte[] stored = _spill.Read(position, out long next);
        bool holds = stored.Length > 0 && MemoryMarshal.Read<UInt128>(stored) == key;
        record = holds ? stored.AsMemory(KeyBytes) : default;
        if (holds)
        {
            Volatile.Write(ref _likelyNext, next);
        }

        return holds;
    }

    private static byte BucketOf(UInt128 key) => (byte)(key >> 32);

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(uint Tag, long Position) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Tag != other.Tag ? Tag.CompareTo(other.Tag) : Position.CompareTo(other.Position);
    }
}
