namespace DpsCluster.Campaigns;

/// <summary>A set of point numbers, held as disjoint ranges in order.</summary>
internal sealed class RangeSet
{
    private readonly List<(long First, long End)> _ranges = [];

    public RangeSet()
    {
    }

    public RangeSet(long first, long count) => Add(first, count);

    public long Count { get; private set; }

    public IEnumerable<(long First, long Count)> Ranges => _ranges.Select(range => (range.First, range.End - range.First));

    /// <summary>Adds points that are not in the set.</summary>
    public void Add(long first, long count)
    {
        if (count == 0)
        {
            return;
        }

        Count += count;
        long end = first + count;
        int index = LastStartingBy(first) + 1;
        if (index < _ranges.Count && _ranges[index].First == end)
        {
            end = _ranges[index].End;
            _ranges.RemoveAt(index);
        }

        if (index > 0 && _ranges[index - 1].End == first)
        {
            _ranges[index - 1] = (_ranges[index - 1].First, end);
        }
        else
        {
            _ranges.Insert(index, (first, end));
        }
    }

    /// <summary>Removes points if the set holds them all; otherwise changes nothing and returns false.</summary>
    public bool Remove(long first, long count)
    {
        int index = LastStartingBy(first);
        if (index < 0 || _ranges[index].End < first + count)
        {
            return false;
        }

        var range = _ranges[index];
        _ranges.RemoveAt(index);
        Count -= range.End - range.First;
        Add(range.First, first - range.First);
        Add(first + count, range.End - first - count);
        return true;
    }

    /// <summary>
    /// Removes and returns at most so many consecutive points: the lowest from a point on, or else the lowest of all. The set
    /// must not be empty.
    /// </summary>
    public PointRange Take(long most, long from = 0)
    {
        int index = LastStartingBy(from);
        var (first, end) = index >= 0 && _ranges[index].End > from
            ? (from, _ranges[index].End)
            : _ranges[(index + 1) % _ranges.Count];
        long count = Math.Min(most, end - first);
        Remove(first, count);
        return new PointRange { First = first, Count = count };
    }

    private int LastStartingBy(long point) => ~_ranges.BinarySearch((point, long.MaxValue)) - 1;
}
