namespace DpsCluster.Campaigns;

/// <summary>A row with the point that it belongs to.</summary>
internal sealed record PlacedRow(long Point, double[] Coordinates, ResultRow Row);

/// <summary>The stored results of a campaign, finished or not, read one block at a time.</summary>
/// <param name="load">Fetches the block at a location of the ledger.</param>
internal sealed class ResultSet(Campaign campaign, string toolVersion, Ledger ledger, Func<long, PointBlock> load)
{
    public Campaign Campaign => campaign;

    /// <summary>The version of the tool that computed them.</summary>
    public string ToolVersion => toolVersion;

    public Totals Totals { get; } = ledger.Totals;

    /// <summary>Every point that has rows, in order. The instances are reused: copy what you keep.</summary>
    public IEnumerable<PointResult> Points()
    {
        PointResult inRange = new(campaign), alone = new(campaign);
        foreach (var entry in ledger.Blocks.OrderBy(entry => entry.First))
        {
            foreach (var point in BlockReader.Read(load(entry.Location), inRange))
            {
                if (!ledger.IsOpen(point.Point))
                {
                    yield return ledger.Replacements.TryGetValue(point.Point, out var replacement)
                        ? BlockReader.Read(load(replacement.Location), alone).First()
                        : point;
                }
            }
        }
    }

    /// <summary>The rows whose verdict is yes, worst first, and by point where errors are equal.</summary>
    public List<PlacedRow> WorstOutliers(int top, double threshold)
    {
        var builder = new RowBuilder(campaign, threshold);
        var mildestFirst = new PriorityQueue<PlacedRow, (double Error, long Point, int Row)>();
        bool Admits((double, long, int) rank) =>
            mildestFirst.Count < top || (mildestFirst.TryPeek(out _, out var mildest) && rank.CompareTo(mildest) > 0);

        foreach (var point in threshold == campaign.Threshold ? FromWorstBlocks(worst => Admits((worst, 1, 0))) : Points())
        {
            var rows = builder.Rows(point);
            for (int i = 0; i < rows.Length; i++)
            {
                var rank = (Math.Abs(rows[i].RelError), -point.Point, -i);
                if (rows[i].Outlier == Verdict.Yes && Admits(rank))
                {
                    mildestFirst.Enqueue(new PlacedRow(point.Point, [.. point.Coordinates], rows[i]), rank);
                    if (mildestFirst.Count > top)
                    {
                        mildestFirst.Dequeue();
                    }
                }
            }
        }

        return [.. mildestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    /// <summary>The settled points of the blocks that hold outliers, worst block first, for as long as that can matter.</summary>
    private IEnumerable<PointResult> FromWorstBlocks(Func<double, bool> matters)
    {
        var scratch = new PointResult(campaign);
        var entries = ledger.Blocks.Concat(ledger.Replacements.Values).Where(entry => entry.Worst > 0);
        return entries.OrderByDescending(entry => entry.Worst)
            .TakeWhile(entry => matters(entry.Worst))
            .Select(entry => load(entry.Location))
            .SelectMany(block =>
                BlockReader.Read(block, scratch).Where(point => block.Open.All(open => open.Point != point.Point)));
    }
}
