namespace DpsCluster.Campaigns.Tests;

/// <summary>
/// Runs campaigns on this thread with the real scheduler and evaluators, finishing items in order or, given a seed,
/// at random. What one run computes, the next may reuse.
/// </summary>
internal sealed class InlineRun(int seed = 0, int cores = 1)
{
    private readonly List<(Campaign Campaign, PointBlock Block)> _blocks = [];

    /// <summary>The slices that all runs have stored.</summary>
    public List<Slice> Slices { get; } = [];

    public long Computed { get; private set; }

    /// <summary>The keys of the slices that the last run had to simulate.</summary>
    public List<UInt128> Simulated { get; } = [];

    /// <summary>The revisions under which earlier runs are taken to have been stored.</summary>
    public Dictionary<string, int> Revisions { get; } = Campaigns.Revisions.ByName();

    public RoundLimits RoundLimits { get; init; } = RoundLimits.Usual;

    /// <summary>The items that the last run carried out, and the open points' progress after each.</summary>
    public List<(WorkItem Item, double Progress)> Done { get; } = [];

    /// <summary>After so many items a run is cut off.</summary>
    public int MostItems { get; set; } = int.MaxValue;

    /// <summary>A run leaves out the points from this one on.</summary>
    public long MostPoints { get; init; } = long.MaxValue;

    /// <summary>The items that no worker survives.</summary>
    public Predicate<WorkItem> Fails { get; set; } = _ => false;

    public static List<(long Point, string Axes, ResultRow Row)> Rows(ResultSet results)
    {
        var builder = new RowBuilder(results.Campaign);
        return
        [
            .. results.Points().SelectMany(point =>
                builder.Rows(point).ToArray().Select(row => (point.Point, string.Join(' ', point.Coordinates), row))),
        ];
    }

    public ResultSet Run(string text, params string[] overrides) => Run(Typed.Parse(text, overrides));

    public ResultSet Run(Campaign campaign)
    {
        using var reuse = new ReuseIndex(campaign);
        Slices.ForEach(reuse.Add);
        _blocks.ForEach(stored =>
            reuse.Add(stored.Campaign, Revisions, BlockReader.Read(stored.Block, new PointResult(stored.Campaign))));
        reuse.Seal();
        Computed = 0;
        Simulated.Clear();
        Done.Clear();

        var ledger = new Ledger(campaign.Grid.Count, keptPoints: null);
        long points = Math.Min(MostPoints, campaign.Grid.Count);
        var scheduler = new Scheduler([(0, points)], [], firstId: 0);
        var open = new OpenPoints(campaign, reuse.FindSlice) { Cores = cores };
        var evaluator = new ItemEvaluator(campaign) { RoundLimits = RoundLimits };
        var random = new Random(seed);
        List<Assignment> held = [];
        scheduler.Report(default, cores, [], TimeSpan.Zero);
        while (ledger.Unfinished > campaign.Grid.Count - points && Done.Count < MostItems)
        {
            held.AddRange(scheduler.Assign(TimeSpan.Zero));
            var (_, id, item) = held[seed == 0 ? 0 : random.Next(held.Count)];
            held.RemoveAll(assignment => assignment.ItemId == id);
            item.Range?.Known = reuse.Find(item.Range);
            var result = Fails(item)
                ? ItemEvaluator.Failure(campaign, item, "it failed")
                : evaluator.Evaluate(item, CancellationToken.None);
            Assert.Same(item, scheduler.Complete(default, id, result, out _));
            Assert.Null(scheduler.Complete(default, id, result, out _));
            List<Slice> slices = [.. result.Block?.Slices ?? [], .. result.Slice is null ? [] : new[] { result.Slice }];
            Slices.AddRange(slices);
            Simulated.AddRange(slices.Select(slice => slice.Key));
            var steps = result.Block is { } block ? open.Open(Store(block)) : open.Add(item, result);
            Assert.False(item.Slice is not null && open.Wants(item));
            scheduler.Order(steps.Orders);
            var withdrawn = steps.Ended.SelectMany(scheduler.Withdraw).ToList();
            held.RemoveAll(withdrawn.Contains);
            steps.Settled.ForEach(settled => Store(settled));
            Done.Add((item, open.Progress));
        }

        return new ResultSet(campaign, "test", ledger, location => _blocks[(int)location].Block);

        PointBlock Store(PointBlock block)
        {
            Assert.True(ledger.Add(block, _blocks.Count));
            _blocks.Add((campaign, block));
            Computed += block.Summary.Computed;
            return block;
        }
    }
}
