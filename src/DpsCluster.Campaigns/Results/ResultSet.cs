using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>A row with the point that it belongs to.</summary>
internal sealed record PlacedRow(long Point, double[] Coordinates, ResultRow Row)
{
    /// <summary>The row that it is judged against, if it has one and was placed by <see cref="Of"/>.</summary>
    public ResultRow? Reference { get; private init; }

    /// <param name="rows">All of the point's.</param>
    public static PlacedRow Of(PointResult point, ReadOnlySpan<ResultRow> rows, int index)
    {
        int reference = rows[index].Reference == Methods.Exact.Name ? point.ExactIndex : point.SimulationIndex;
        return new PlacedRow(point.Point, [.. point.Coordinates], rows[index])
        {
            Reference = rows[index].Reference == "" ? null : rows[index - index % point.Campaign.Methods.Length + reference],
        };
    }
}

/// <summary>The stored results of a campaign, finished or not, read one block at a time.</summary>
/// <param name="load">Fetches the block at a location of the ledger.</param>
internal sealed class ResultSet(Campaign campaign, string toolVersion, Ledger ledger, Func<long, PointBlock> load)
{
    private static readonly Comparer<BlockEntry> ByFirst = Comparer<BlockEntry>.Create((a, b) => a.First.CompareTo(b.First));

    public Campaign Campaign => campaign;

    /// <summary>The version of the tool that computed them.</summary>
    public string ToolVersion => toolVersion;

    public Totals Totals { get; } = ledger.Totals;

    private BlockEntry[] InOrder => field ??= [.. ledger.Blocks.Order(ByFirst)];

    /// <summary>Every point that has rows, in order. The instances are reused: copy what you keep.</summary>
    public IEnumerable<PointResult> Points() => Read(InOrder, locate: true);

    /// <summary>Some of the <see cref="Points()"/>, without reading the blocks that hold none of them.</summary>
    /// <param name="wanted">May come to want fewer points as it is given them.</param>
    public IEnumerable<PointResult> Points(Func<long, bool> wanted)
    {
        bool MayHold(BlockEntry entry, int place)
        {
            // Past so many points, asking costs more than reading.
            const int MostAsked = 1 << 16;
            long point = entry.First, end = place + 1 < InOrder.Length ? InOrder[place + 1].First : campaign.Grid.Count;
            while (point < end && point - entry.First < MostAsked && !wanted(point))
            {
                point++;
            }

            return point < end;
        }

        // Moving to a point would overwrite what a search found.
        bool searched = campaign.Search is not null;
        foreach (var point in Read(InOrder.Where(MayHold), locate: searched))
        {
            if (wanted(point.Point))
            {
                if (!searched)
                {
                    point.MoveTo(point.Point);
                }

                yield return point;
            }
        }
    }

    /// <summary>The <see cref="Points()"/> within a range, without their coordinates.</summary>
    public IEnumerable<PointResult> AnswersIn(long first, long count) => Within(first, count, locate: false);

    /// <summary>A point that has rows.</summary>
    public PointResult PointAt(long point) => Within(point, 1, locate: true).First();

    /// <summary>The row that a method's tally names as its worst; null if it names none.</summary>
    /// <param name="method">Its place among the campaign's methods.</param>
    public PlacedRow? WorstRow(int method, MethodTally tally)
    {
        if (tally.Worst is not var (number, query))
        {
            return null;
        }

        var point = PointAt(number);
        return PlacedRow.Of(point, new RowBuilder(campaign).Rows(point), query * campaign.Methods.Length + method);
    }

    /// <summary>How each method fared over all rows. Only blocks that were stored without these counts are read.</summary>
    public MethodTally[] Tallies(CancellationToken cancel)
    {
        var tallies = MethodTally.For(campaign);
        foreach (var (tally, stored) in tallies.Zip(ledger.Tallies))
        {
            tally.Add(stored.ToSummary());
        }

        var (judge, scratch) = (new Judge(campaign, campaign.Threshold), new PointResult(campaign));
        foreach (var block in ledger.Untallied.Select(load))
        {
            cancel.ThrowIfCancellationRequested();
            HashSet<long> unsettled = [.. block.Failed, .. block.Open.Select(open => open.Point)];
            foreach (var point in BlockReader.Read(block, scratch, locate: false).Where(read => !unsettled.Contains(read.Point)))
            {
                MethodTally.Add(tallies, point, judge);
            }
        }

        long firstFailed = ledger.Failed.DefaultIfEmpty().Min();
        Array.ForEach(tallies, tally => tally.Add(Status.Failed, (long)ledger.Failed.Count * scratch.QueryCount, firstFailed));
        return tallies;
    }

    /// <summary>The records of the <see cref="Points()"/>, so many to a block, however they were stored.</summary>
    public IEnumerable<PointBlock> InBlocksOf(int points)
    {
        var writer = new BlockWriter(campaign);
        using var stored = Read(InOrder, locate: false).GetEnumerator();
        for (bool more = stored.MoveNext(); more;)
        {
            long first = stored.Current.Point, last = first;
            writer.Start(first);
            for (int taken = 0; more && taken < points; taken++, more = stored.MoveNext())
            {
                writer.AddRecord(stored.Current);
                last = stored.Current.Point;
            }

            yield return writer.Finish(last - first + 1);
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
                    mildestFirst.Enqueue(PlacedRow.Of(point, rows, i), rank);
                    if (mildestFirst.Count > top)
                    {
                        mildestFirst.Dequeue();
                    }
                }
            }
        }

        return [.. mildestFirst.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];
    }

    private IEnumerable<PointResult> Within(long first, long count, bool locate)
    {
        int start = InOrder.AsSpan().BinarySearch(new BlockEntry(first, 0, 0), ByFirst);
        var entries = InOrder.Skip(start >= 0 ? start : ~start - 1).TakeWhile(entry => entry.First < first + count);
        return Read(entries, locate).SkipWhile(point => point.Point < first).TakeWhile(point => point.Point < first + count);
    }

    private IEnumerable<PointResult> Read(IEnumerable<BlockEntry> entries, bool locate)
    {
        PointResult inRange = new(campaign), alone = new(campaign);
        foreach (var entry in entries)
        {
            foreach (var point in BlockReader.Read(load(entry.Location), inRange, locate))
            {
                if (!ledger.IsOpen(point.Point))
                {
                    yield return ledger.Replacements.TryGetValue(point.Point, out var replacement)
                        ? BlockReader.Read(load(replacement.Location), alone, locate).First()
                        : point;
                }
            }
        }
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
