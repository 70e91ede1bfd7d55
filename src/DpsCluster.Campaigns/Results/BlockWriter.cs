using DpsCluster.Queueing;
using Google.Protobuf;

namespace DpsCluster.Campaigns;

/// <summary>
/// Packs points into a <see cref="PointBlock"/> and counts their verdicts. A point's record is the number of points
/// skipped since the last record, its search if the campaign has one, its answers, and its intervals. Coordinates
/// and verdicts are not stored: they follow from the campaign.
/// </summary>
internal sealed class BlockWriter(Campaign campaign)
{
    private readonly Judge _judge = new(campaign, campaign.Threshold);
    private readonly CellWriter _cells = new();
    private MethodTally[]? _tallies;
    private PointBlock _block = new();
    private long _next;
    private int _sliceBytes;

    /// <summary>About the block's size so far.</summary>
    public int Bytes => _cells.Length + _sliceBytes;

    public int Open => _block.Open.Count;

    public BlockWriter Start(long first)
    {
        _block = new PointBlock { First = first, Summary = new BlockSummary() };
        _next = first;
        _sliceBytes = 0;
        _cells.Clear();
        _tallies = null;
        return this;
    }

    public void AddSlice(Slice slice)
    {
        _block.Slices.Add(slice);
        _sliceBytes += slice.CalculateSize();
    }

    public BlockWriter AddSettled(PointResult point, bool computed)
    {
        AddRecord(point);
        var summary = _block.Summary;
        summary.Points++;
        summary.Computed += computed ? 1 : 0;
        MethodTally.Add(_tallies ??= MethodTally.For(campaign), point, _judge);
        return this;
    }

    public void AddOpen(PointResult point, bool computed, PausedSearch? search = null)
    {
        AddRecord(point);
        _block.Open.Add(new OpenPoint { Point = point.Point, Computed = computed, Search = search });
    }

    public BlockWriter AddFailed(PointResult point, string reason)
    {
        point.Mark(Status.Failed, reason);
        AddRecord(point);
        _block.Failed.Add(point.Point);
        _block.Summary.Computed++;
        return this;
    }

    /// <summary>Adds a point's record alone, with no verdicts counted.</summary>
    public void AddRecord(PointResult point)
    {
        _cells.WriteCount(point.Point - _next);
        _next = point.Point + 1;
        if (campaign.Search is not null)
        {
            _cells.WriteSearch(point);
        }

        _cells.Write(point.Answers);
        foreach (var interval in point.Intervals)
        {
            _cells.Write(interval.Low);
            _cells.Write(interval.High);
        }
    }

    /// <summary>The block of so many points from the first; those with no record were dropped.</summary>
    public PointBlock Finish(long count)
    {
        _block.Count = count;
        _block.Records = ByteString.CopyFrom(_cells.Written);
        _block.Summary.Dropped = count - _block.Summary.Points - _block.Open.Count - _block.Failed.Count;
        Summarise(_block.Summary, _tallies ?? []);
        return _block;
    }

    private void Summarise(BlockSummary summary, MethodTally[] tallies)
    {
        summary.Rows.AddRange(Enum.GetValues<Status>().Select(status => tallies.Sum(tally => tally.RowsOf(status))));
        foreach (var (method, tally) in campaign.Methods.Zip(tallies))
        {
            summary.Outliers += method == Methods.Simulation ? 0 : tally.RowsOf(Verdict.Yes);
            summary.Disagreements += method == Methods.Simulation ? tally.RowsOf(Verdict.Yes) : 0;
            summary.Undecided += tally.RowsOf(Verdict.Undecided);
            summary.Worst = Math.Max(summary.Worst, tally.WorstOutlier);
            summary.Methods.Add(tally.ToSummary());
        }
    }
}
