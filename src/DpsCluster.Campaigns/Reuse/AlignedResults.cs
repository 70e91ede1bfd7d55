using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// The answers of earlier revisions that had the <see cref="SamePoints"/>, found by the point's number. They need no model
/// and no index, and stay in the store until their range is asked for. Simulations and searches are left to be found by value.
/// </summary>
internal sealed class AlignedResults(Campaign campaign)
{
    /// <summary>Each block costs a query of the store, so a revision with a great many small ones is better indexed.</summary>
    private const int FewBlocks = 1000, PointsPerBlock = 100;

    private readonly List<Source> _sources = [];

    /// <summary>Which of a point's answers some source has at every point; null until one source has every point.</summary>
    private bool[]? _covered;

    public bool IsEmpty => _sources.Count == 0;

    public static bool HasOnlyFormulas(Campaign campaign) =>
        campaign.Search is null && campaign.Methods.All(method => method is Formula);

    /// <summary>Takes a revision's results if they can be found by position. The latest revision should come first.</summary>
    /// <param name="load">Fetches the block at a location of the ledger.</param>
    public bool TryAdd(EarlierRevision revision, Func<long, PointBlock> load)
    {
        var (earlier, ledger) = (revision.Campaign, revision.Ledger);
        if (!HasOnlyFormulas(campaign) || !HasOnlyFormulas(earlier) || !SamePoints.In(campaign, earlier)
            || ledger.Blocks.Count > Math.Max(FewBlocks, earlier.Grid.Count / PointsPerBlock))
        {
            return false;
        }

        var cells = SharedCells(earlier, revision.Reusable);
        if (_covered is null || cells.Any(cell => !_covered[cell.To]))
        {
            // With the present model in place of its equal, a log is not held twice.
            var layout = campaign with { Methods = earlier.Methods, Queries = earlier.Queries };
            _sources.Add(new Source(new ResultSet(layout, "", ledger, load), cells));
            if (ledger.IsComplete && !ledger.Unsettled.Any())
            {
                _covered ??= new bool[campaign.Methods.Length * campaign.Queries.Count];
                Array.ForEach(cells, cell => _covered[cell.To] = true);
            }
        }

        return true;
    }

    /// <summary>Whether it has every answer that these methods could give the campaign.</summary>
    public bool Covers(IEnumerable<Method> methods) => _covered is not null && methods.All(method =>
        campaign.Methods.IndexOf(method) is not (>= 0 and var place)
        || !_covered.AsSpan(place * campaign.Queries.Count, campaign.Queries.Count).Contains(false));

    public Reader Read(PointRange range) => new(this, range);

    /// <summary>The answers that both campaigns want, by their places in an earlier point and in a present one.</summary>
    private (int From, int To)[] SharedCells(Campaign earlier, IReadOnlyCollection<Method> reusable)
    {
        IEnumerable<(int From, int To)> queries = Enumerable.Range(0, campaign.Queries.Count).Select(place => (place, place));
        if (campaign.Queries.IsConstant)
        {
            queries = from old in earlier.Queries.Resolve([], out _).Index()
                      join now in campaign.Queries.Resolve([], out _).Index() on old.Item equals now.Item
                      select (old.Index, now.Index);
        }

        return
        [
            .. from method in reusable.Intersect(campaign.Methods)
               from query in queries
               select (earlier.Methods.IndexOf(method) * earlier.Queries.Count + query.From,
                   campaign.Methods.IndexOf(method) * campaign.Queries.Count + query.To),
        ];
    }

    /// <summary>Goes through one range of every source at once.</summary>
    internal sealed class Reader(AlignedResults results, PointRange range) : IDisposable
    {
        private readonly Cursor[] _cursors =
            [.. results._sources.Select(source => new Cursor(source.Results.AnswersIn(range.First, range.Count), source.Cells))];

        /// <summary>Copies into a point the answers stored for it, if there are any. Ask for points in ascending order.</summary>
        public bool Fill(PointResult point)
        {
            bool found = false;
            foreach (var cursor in _cursors)
            {
                found |= cursor.Fill(point);
            }

            return found;
        }

        public void Dispose() => Array.ForEach(_cursors, cursor => cursor.Dispose());
    }

    private sealed record Source(ResultSet Results, (int From, int To)[] Cells);

    private sealed class Cursor(IEnumerable<PointResult> points, (int From, int To)[] cells) : IDisposable
    {
        private readonly IEnumerator<PointResult> _points = points.GetEnumerator();
        private PointResult? _stored;

        public bool Fill(PointResult point)
        {
            while (!(_stored?.Point >= point.Point))
            {
                if (!_points.MoveNext())
                {
                    return false;
                }

                _stored = _points.Current;
            }

            if (_stored.Point != point.Point || _stored.Answers[0].Status == Status.Failed)
            {
                return false;
            }

            foreach (var (from, to) in cells)
            {
                point.Answers[to] = _stored.Answers[from];
            }

            return true;
        }

        public void Dispose() => _points.Dispose();
    }
}
