using System.Collections.Concurrent;
using Akka.Hosting;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Actors.Tests;

public sealed class EarlierResultsTests : IDisposable
{
    /// <summary>Of its 160 points that are kept, 120 are stable and valid.</summary>
    private const string Sweep = """
        name: sweep
        sweep: {load: [0.3, 0.6, 0.9, 1.2], w: {from: 1, to: 50, step: 1}}
        where: w <= 20 or w > 30
        model:
          type: dps
          load: load
          classes: [{share: 1, size: {law: exponential, mean: 2}}, {share: 2, weight: w, size: {law: exponential, mean: 1}}]
        methods: [exact, heavy_traffic]
        metrics: [mean_sojourn, mean_jobs]
        """;

    private const string Three = "methods=[interpolation, heavy_traffic, exact]";

    private readonly ScratchFolder _folder = new();

    private string Path => _folder["dps.db"];

    [Theory]
    [InlineData(true, Three)]
    [InlineData(true, "seed=2")]
    [InlineData(true, "outliers.threshold=0.5")]
    [InlineData(true, "metrics=[{sojourn_given_size: [2]}]")]
    [InlineData(false, "metrics=[{sojourn_given_size: [w]}]")]
    [InlineData(false, "sweep={w: {from: 1, to: 50, step: 1}, load: [0.3, 0.6, 0.9, 1.2]}")]
    [InlineData(false, "sweep.load=[0.6, 0.3, 0.9, 1.2]")]
    [InlineData(false, "model.classes[0].share=3")]
    [InlineData(false, "where=w <= 20")]
    public void Points_are_the_same_unless_the_grid_the_model_or_a_moving_question_has_changed(bool same, string change) =>
        Assert.Equal(same, SamePoints.In(Parse(Sweep), Parse(Sweep, change)));

    [Fact]
    public void A_file_counts_by_its_bytes()
    {
        Assert.True(SamePoints.In(With("1\n2\n"), With("1\n2\n")));
        Assert.False(SamePoints.In(With("1\n2\n"), With("1\n3\n")));

        Campaign With(string sizes)
        {
            File.WriteAllText(_folder["sizes.csv"], $"bytes\n{sizes}");
            File.WriteAllText(
                _folder["trace.yaml"], "model: {classes: [{load: 0.5, size: {law: empirical, file: sizes.csv, column: bytes}}]}");
            return CampaignReader.Load(_folder["trace.yaml"], []);
        }
    }

    [Fact]
    public async Task Each_change_computes_only_what_no_earlier_run_has_and_gives_the_rows_of_a_fresh_run()
    {
        (int Computed, string[] Changes)[] runs =
        [
            (160, []),
            (0, ["outliers.threshold=0.01"]),
            (0, ["methods=[heavy_traffic]", "metrics=[mean_jobs]"]),
            (120, ["methods=[interpolation]"]),

            // Two revisions, both by position.
            (0, [Three, "metrics=[mean_jobs, mean_sojourn]"]),
            (80, ["methods=[light_traffic_1]", "sweep.load=[0.9, 0.1]"]),

            // One method by position, and the other by value where it is known.
            (80, ["methods=[exact, light_traffic_1]"]),
            (120, ["metrics=[{sojourn_given_size: [w]}]"]),
            (0, ["metrics=[{sojourn_given_size: [w]}]", "methods=[heavy_traffic]"]),
        ];
        foreach (var (computed, changes) in runs)
        {
            var campaign = Parse(Sweep, changes);
            var (csv, progress) = await Runs.RunAsync(Path, campaign);
            Assert.Equal(computed, progress.Computed);
            Assert.Equal(await Runs.SolveAsync(campaign), csv);
        }
    }

    [Fact]
    public void Any_range_is_found_by_position_except_its_failed_and_missing_points()
    {
        var (earlier, blocks) = Stored(Parse(Sweep), seconds: 1, (0, 33), (33, 1), (34, 6), (45, 155));
        var failure = ItemEvaluator.Failure(earlier.Campaign, Item(40, 1), "no").Block;
        Assert.True(earlier.Ledger.Add(failure, blocks.Count));
        blocks.Add(failure);
        var campaign = Parse(Sweep, Three);
        using var index = new ReuseIndex(campaign);
        Assert.Empty(index.Align([earlier], location => blocks[(int)location]));

        var known = BlockReader.Read(index.Seal().Find(Item(18, 30).Range)!, new PointResult(campaign))
            .Select(point => point.Copy()).ToList();
        Assert.Equal([18, 19, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 45, 46, 47], known.Select(point => point.Point));
        var evaluator = new PointEvaluator(campaign);
        Assert.All(known, point =>
        {
            evaluator.Point.MoveTo(point.Point);
            evaluator.Evaluate(null, default);
            Assert.All(point.Answers[..point.QueryCount], answer => Assert.Equal(Status.Failed, answer.Status));
            Assert.Equal(evaluator.Point.Answers[point.QueryCount..], point.Answers[point.QueryCount..]);
        });
    }

    [Fact]
    public void A_corrected_method_is_not_found_by_position()
    {
        var (stored, blocks) = Stored(Parse(Sweep), seconds: 1, (0, 1));
        var revisions = Revisions.ByName();
        revisions["exact"]--;
        using var index = new ReuseIndex(stored.Campaign);
        index.Align([new EarlierRevision("", stored.Campaign, revisions, stored.Ledger, 1)], location => blocks[(int)location]);

        var point = BlockReader.Read(index.Find(Item(0, 1).Range)!, new PointResult(stored.Campaign)).Single();
        Assert.Equal([Status.Failed, Status.Ok], point.Answers.Chunk(point.QueryCount).Select(
            answers => answers.Select(answer => answer.Status).Distinct().Single()));
    }

    [Theory]
    [InlineData(0.1, Three, false)]
    [InlineData(0.1, "metrics=[mean_slowdown, mean_jobs]", false)]
    [InlineData(10, Three, true)]
    [InlineData(0.1, "outliers.threshold=0.5", true)]
    public void Very_cheap_answers_are_passed_over_only_if_every_point_has_something_to_compute(
        double seconds, string change, bool looksUp)
    {
        const string Large = "sweep.w.to=30000";
        var (earlier, blocks) = Stored(Parse(Sweep, Large), seconds, (0, 120_000));
        using var index = new ReuseIndex(Parse(Sweep, Large, change));

        Assert.Empty(index.Align([earlier], location => blocks[(int)location]));
        Assert.Equal(looksUp, !index.IsEmpty);
    }

    [Fact]
    public async Task The_coordinator_admits_a_worker_while_a_lookup_waits_for_the_store()
    {
        await Runs.RunAsync(Path, Parse(Sweep));
        using var joined = new ManualResetEventSlim();
        using var store = new WatchedStore(Store.Open(Path), () => Assert.True(joined.Wait(Waiting.Deadline)));
        var results = await Task.Run(() =>
            CampaignRunner.RunAsync(store, Parse(Sweep, Three), new RunOptions(Cores: 1), Observe, default));

        Assert.True(results.Totals.IsComplete);
        Assert.NotEqual(0, store.Loads);

        void Observe(RunEvent happened)
        {
            if (happened is NodesChanged { Present.IsEmpty: false })
            {
                joined.Set();
            }
        }
    }

    [Fact]
    public async Task A_lookup_that_loses_the_database_only_pauses_the_run()
    {
        await Runs.RunAsync(Path, Parse(Sweep));
        int loads = 0;
        using var store = new WatchedStore(
            Store.Open(Path), () => _ = ++loads == 2 ? throw new RunException("gone") { IsTransient = true } : 0);
        var campaign = Parse(Sweep, "outliers.threshold=0.5");
        ConcurrentQueue<string> notices = [];
        var (csv, progress) = await Runs.RunAsync(store, campaign, notices: notices);

        Assert.Contains("paused: gone", notices);
        Assert.Equal((0, 160), (progress.Computed, progress.Reused));
        Assert.Equal(await Runs.SolveAsync(campaign), csv);
    }

    public void Dispose() => _folder.Dispose();

    private static WorkItem Item(long first, long count) => new() { Range = new PointRange { First = first, Count = count } };

    private static (EarlierRevision, List<PointBlock>) Stored(
        Campaign campaign, double seconds, params (long First, long Count)[] ranges)
    {
        var ledger = new Ledger(campaign.Grid.Count, keptPoints: null);
        List<PointBlock> blocks = [];
        foreach (var (first, count) in ranges)
        {
            for (long next = first; next < first + count; next += blocks[^1].Count)
            {
                blocks.Add(new ItemEvaluator(campaign).Evaluate(Item(next, first + count - next), default).Block);
                Assert.True(ledger.Add(blocks[^1], blocks.Count - 1));
            }
        }

        return (new EarlierRevision("", campaign, Revisions.ByName(), ledger, seconds), blocks);
    }

    /// <summary>A real store that calls back before it loads a single result.</summary>
    private sealed class WatchedStore(Store inner, Action beforeLoad) : Store
    {
        public int Loads { get; private set; }

        public override string Label => inner.Label;

        public override void Configure(AkkaConfigurationBuilder akka) => inner.Configure(akka);

        public override ICampaignLock? TryLock(CampaignId campaign) => inner.TryLock(campaign);

        public override bool IsLocked(CampaignId campaign) => inner.IsLocked(campaign);

        public override List<CampaignId> Campaigns() => inner.Campaigns();

        public override long LastSequence(string journal) => inner.LastSequence(journal);

        public override void Dispose() => inner.Dispose();

        protected override IEnumerable<(long Sequence, string Manifest, byte[] Frame)> Rows(string journal, long first, long last)
        {
            if (first == last && journal == CampaignId.Of("sweep").Results)
            {
                Loads++;
                beforeLoad();
            }

            return inner.Read(journal, first, last)
                .Select(row => (row.Sequence, Manifests.Events.NameOf(row.Event), EventFrame.Wrap(row.Event)));
        }

        protected override RunException? Recognise(Exception fault) => null;
    }
}
