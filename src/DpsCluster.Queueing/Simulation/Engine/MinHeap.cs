using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>A binary heap, the least on top. Unlike the runtime's it can be copied and read as a span.</summary>
internal sealed class MinHeap<T>(T ofEmpty)
    where T : struct, IComparisonOperators<T, T, bool>
{
    private T[] _keys = new T[16];

    public int Count { get; private set; }

    public T Least => Count > 0 ? _keys[0] : ofEmpty;

    /// <summary>The keys may be changed in any way that keeps their order.</summary>
    public Span<T> Unordered => _keys.AsSpan(0, Count);

    public void Clear() => Count = 0;

    [MethodImpl(Compile.Hot)]
    public void Push(T key)
    {
        if (Count == _keys.Length)
        {
            Array.Resize(ref _keys, 2 * Count);
        }

        T[] keys = _keys;
        int hole = Count++;
        for (int parent; hole > 0 && keys[parent = (hole - 1) >> 1] > key; hole = parent)
        {
            keys[hole] = keys[parent];
        }

        keys[hole] = key;
    }

    [MethodImpl(Compile.Hot)]
    public T Pop()
    {
        T[] keys = _keys;
        int count = --Count, hole = 0;
        T top = keys[0], last = keys[count];
        for (int child = 1; child < count; hole = child, child = 2 * hole + 1)
        {
            child += keys[child + 1] < keys[child] ? 1 : 0;
            if (keys[child] >= last)
            {
                break;
            }

            keys[hole] = keys[child];
        }

        keys[hole] = last;
        return top;
    }

    public void CopyFrom(MinHeap<T> other)
    {
        _keys = _keys.Length < other.Count ? new T[other._keys.Length] : _keys;
        other.Unordered.CopyTo(_keys);
        Count = other.Count;
    }
}
