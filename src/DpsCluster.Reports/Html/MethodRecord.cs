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

    /// <summary>Rows by the number of their status.</summary>
    public long[] Statuses { get; } = new long[Enum.GetValues<Status>().Length];

    /// <summary>Rows by the number of their verdict.</summary>
    public long[] Verdicts { get; } = new long[Enum.GetValues<Verdict>().Length];

    /// <summary>Outliers first, then by the size of the error.</summary>
    public IEnumerable<PlacedRow> Worst =>
        _mildestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element);

    public void Add(PointResult point, in ResultRow row)
    {
        Statuses[(int)row.Status]++;
        Verdicts[(int)row.Outlier]++;

        // A simulation's noise and a bound's slack are no errors.
        if (row.Outlier == Verdict.None || (method.Kind != MethodKind.Approximation && row.Outlier != Verdict.Yes))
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
