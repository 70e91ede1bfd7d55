using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Where a block is stored and what it spans.</summary>
/// <param name="Location">Its sequence number in the journal.</param>
/// <param name="Worst">The largest |rel_error| of its outliers.</param>
internal readonly record struct BlockEntry(long First, long Location, double Worst);

/// <summary>
/// Which stored block holds each point of one revision of a campaign. Blocks never overlap, except that a block of one
/// point replaces that point where it was left open or failed.
/// </summary>
/// <param name="keptPoints">How many points <c>where</c> keeps, if they were counted beforehand.</param>
internal sealed class Ledger(long gridCount, long? keptPoints)
{
    private readonly RangeSet _missing = new(0, gridCount);
    private readonly List<BlockEntry> _blocks = [];
    private readonly Dictionary<long, BlockEntry> _replacements = [];
    private readonly HashSet<long> _open = [], _failed = [];
    private readonly BlockSummary _sum = new();
    private readonly long[] _rows = new long[Enum.GetValues<Status>().Length];
    private readonly List<MethodTally> _tallies = [];
    private readonly List<long> _untallied = [];

    /// <summary>Each method's rows at the settled points, but for those of the <see cref="Untallied"/> blocks.</summary>
    public IReadOnlyList<MethodTally> Tallies => _tallies;

    /// <summary>The locations of the blocks that release 1.0.0 wrote, which have no counts by method.</summary>
    public IReadOnlyList<long> Untallied => _untallied;

    public IReadOnlyCollection<long> Failed => _failed;

    public IReadOnlyList<BlockEntry> Blocks => _blocks;

    public IReadOnlyDictionary<long, BlockEntry> Replacements => _replacements;

    /// <summary>The points that no block spans.</summary>
    public IEnumerable<(long First, long Count)> Missing => _missing.Ranges;

    /// <summary>How many points are missing or open.</summary>
    public long Unfinished => _missing.Count + _open.Count;

    /// <summary>The points that a block spans but did not settle.</summary>
    public IEnumerable<long> Unsettled => _open.Concat(_failed).Order();

    public bool IsComplete => _missing.Count == 0 && _open.Count == 0;

    public Totals Totals => new(
        keptPoints ?? gridCount - _sum.Dropped,
        _sum.Points + _failed.Count,
        _failed.Count,
        _sum.Outliers,
        _sum.Undecided,
        _sum.Disagreements,
        [.. _rows])
    { IsComplete = IsComplete };

    public bool IsOpen(long point) => _open.Contains(point);

    public bool IsUnsettled(long point) => _open.Contains(point) || _failed.Contains(point);

    /// <summary>Counts failed points as still to do, for a run that is about to try them again.</summary>
    public void ReopenFailed()
    {
        _open.UnionWith(_failed);
        _failed.Clear();
    }

    /// <summary>Enters a block. False, with nothing changed, if its points are already accounted for.</summary>
    public bool Add(PointBlock block, long location)
    {
        var entry = new BlockEntry(block.First, location, block.Summary.Worst);
        if (_missing.Remove(block.First, block.Count))
        {
            _blocks.Add(entry);
        }
        else if (block.Count == 1 && (_open.Remove(block.First) || _failed.Remove(block.First)))
        {
            _replacements[block.First] = entry;
        }
        else
        {
            return false;
        }

        _open.UnionWith(block.Open.Select(open => open.Point));
        _failed.UnionWith(block.Failed);
        _sum.Points += block.Summary.Points;
        _sum.Dropped += block.Summary.Dropped;
        _sum.Outliers += block.Summary.Outliers;
        _sum.Undecided += block.Summary.Undecided;
        _sum.Disagreements += block.Summary.Disagreements;
        for (int status = 0; status < block.Summary.Rows.Count; status++)
        {
            _rows[status] += block.Summary.Rows[status];
        }

        Tally(block.Summary, location);
        return true;
    }

    private void Tally(BlockSummary summary, long location)
    {
        if (summary.Points > 0 && summary.Methods.Count == 0)
        {
            _untallied.Add(location);
        }

        foreach (var (method, counts) in summary.Methods.Index())
        {
            if (method == _tallies.Count)
            {
                _tallies.Add(new MethodTally());
            }

            _tallies[method].Add(counts);
        }
    }
}
