using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports.Html;

/// <summary>How one method fared over every row of a campaign, thinned or not, with its worst rows.</summary>
/// <param name="top">How many rows to keep.</param>
internal sealed class MethodRecord(Method method, int top)
{
    private readonly PriorityQueue<PlacedRow, (Verdict, double, long)> _mildestFirst = new();
    private long _seen;

    public Method Method => method;

    public MethodTally Tally { get; } = new();

    public bool IsEmpty => _mildestFirst.Count == 0;

    /// <summary>Outliers first, then by the size of the error.</summary>
    public IEnumerable<PlacedRow> Worst =>
        _mildestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    /// <summary>Lists a row that is known to be among the worst, without counting it.</summary>
    public void List(PlacedRow placed) =>
        _mildestFirst.Enqueue(placed, (placed.Row.Outlier, Math.Abs(placed.Row.RelError), -_seen++));

    public void Add(PointResult point, int query, in ResultRow row)
    {
        Tally.Add(point.Point, query, method.Kind, row.Status, row.Outlier, row.RelError);
        if (!MethodTally.IsError(method.Kind, row.Outlier))
        {
            return;
        }

        var rank = (row.Outlier, Math.Abs(row.RelError), -_seen++);
        if (_mildestFirst.Count < top)
        {
            _mildestFirst.Enqueue(new PlacedRow(point.Point, [.. point.Coordinates], row), rank);
        }
        else if (_mildestFirst.TryPeek(out _, out var mildest) && rank.CompareTo(mildest) > 0)
        {
            _mildestFirst.DequeueEnqueue(new PlacedRow(point.Point, [.. point.Coordinates], row), rank);
        }
    }
}
