namespace DpsCluster.Queueing.Simulation;

/// <summary>A binary heap of numbers, the least on top. Unlike the runtime's it can be copied and read as a span.</summary>
internal sealed class MinHeap
{
    private double[] _keys = new double[16];

    public int Count { get; private set; }

    /// <summary>Infinite if the heap is empty.</summary>
    public double Least => Count > 0 ? _keys[0] : double.PositiveInfinity;

    public ReadOnlySpan<double> Unordered => _keys.AsSpan(0, Count);

    public void Clear() => Count = 0;

    public void Push(double key)
    {
        if (Count == _keys.Length)
        {
            Array.Resize(ref _keys, 2 * Count);
        }

        double[] keys = _keys;
        int hole = Count++;
        for (int parent; hole > 0 && keys[parent = (hole - 1) >> 1] > key; hole = parent)
        {
            keys[hole] = keys[parent];
        }

        keys[hole] = key;
    }

    public double Pop()
    {
        double[] keys = _keys;
        int count = --Count, hole = 0;
        double top = keys[0], last = keys[count];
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

    public void CopyFrom(MinHeap other)
    {
        _keys = _keys.Length < other.Count ? new double[other._keys.Length] : _keys;
        other.Unordered.CopyTo(_keys);
        Count = other.Count;
    }
}
