namespace DpsCluster.Campaigns.Tests.Engine;

public class SchedulerTests
{
    private static readonly NodeId First = new(1), Second = new(2);

    [Fact]
    public void Every_point_is_finished_once_whatever_happens_to_nodes_and_messages()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var scheduler = new Scheduler([(0, 3000), (4000, 500)], [3500], firstId: seed);
            var left = new RangeSet(0, 3000);
            left.Add(4000, 500);
            left.Add(3500, 1);
            List<Assignment> underway = [];
            for (var now = TimeSpan.Zero; left.Count > 0; now += TimeSpan.FromMilliseconds(random.Next(200)))
            {
                Assert.True(now < TimeSpan.FromHours(1), $"seed {seed} stalls");
                var node = new NodeId(random.Next(4));
                if (random.Next(20) == 0)
                {
                    Assert.Empty(scheduler.Remove(node, clean: true, now));
                    continue;
                }

                scheduler.Report(node, 2, [.. underway.Where(held => held.Node == node).Select(held => held.ItemId)], now);
                underway.AddRange(scheduler.Assign(now).Where(_ => random.Next(10) > 0));
                if (underway.Count > 0 && underway[random.Next(underway.Count)] is var done && underway.Remove(done))
                {
                    var result = Result(done, random.NextInt64(done.Item.Range.Count) + 1);
                    var accepted = scheduler.Complete(done.Node, done.ItemId, result, out _);
                    Assert.True(accepted is null || left.Remove(result.Block.First, result.Block.Count));
                }
            }
        }
    }

    [Fact]
    public void An_item_that_keeps_killing_workers_is_narrowed_to_its_poison_point()
    {
        const long Killer = 777;
        var scheduler = new Scheduler([(0, 2000)], [], firstId: 0);
        var left = new RangeSet(0, 2000);
        List<WorkItem> poison = [];
        int deaths = 0;
        while (left.Count > poison.Count)
        {
            var (node, now) = (new NodeId(deaths), TimeSpan.FromMinutes(deaths));
            scheduler.Report(node, 2, [], now);
            var items = scheduler.Assign(now);
            Assert.NotEmpty(items);
            if (items.Exists(held => Killer >= held.Item.Range.First && Killer < held.Item.Range.First + held.Item.Range.Count))
            {
                deaths++;
                poison.AddRange(scheduler.Remove(node, clean: false, now));
                continue;
            }

            foreach (var held in items)
            {
                scheduler.Complete(node, held.ItemId, Result(held, held.Item.Range.Count), out _);
                Assert.True(left.Remove(held.Item.Range.First, held.Item.Range.Count));
            }
        }

        Assert.Equal([(Killer, 1)], poison.Select(item => (item.Range.First, item.Range.Count)));
        Assert.Equal([(Killer, 1)], left.Ranges);
        Assert.InRange(deaths, 5, 6);
    }

    [Fact]
    public void Nodes_that_die_together_blame_nothing_though_the_item_passes_through_them_all()
    {
        var scheduler = new Scheduler([(0, 1)], [], firstId: 0);
        for (int node = 0; node < 10; node++)
        {
            scheduler.Report(new NodeId(node), 1, [], TimeSpan.Zero);
        }

        for (int found = 0; found < 10; found++)
        {
            var now = TimeSpan.FromSeconds(5 + found);
            Assert.Empty(scheduler.Remove(Assert.Single(scheduler.Assign(now)).Node, clean: false, now));
        }
    }

    [Fact]
    public void A_clean_exit_blames_nothing()
    {
        var scheduler = new Scheduler([(0, 1)], [], firstId: 0);
        for (int exits = 0; exits < 20; exits++)
        {
            scheduler.Report(First, 1, [], TimeSpan.Zero);
            Assert.Single(scheduler.Assign(TimeSpan.Zero));
            Assert.Empty(scheduler.Remove(First, clean: true, TimeSpan.Zero));
        }
    }

    [Fact]
    public void An_idle_node_doubles_for_a_slow_one_and_the_first_result_wins()
    {
        var scheduler = new Scheduler([(0, 1)], [], firstId: 0);
        scheduler.Report(First, 1, [], TimeSpan.Zero);
        var slow = Assert.Single(scheduler.Assign(TimeSpan.Zero));
        scheduler.Report(Second, 1, [], TimeSpan.Zero);
        Assert.Empty(scheduler.Assign(TimeSpan.FromSeconds(0.5)));

        var copy = Assert.Single(scheduler.Assign(TimeSpan.FromSeconds(2)));
        Assert.Equal(slow with { Node = Second }, copy);
        Assert.NotNull(scheduler.Complete(Second, copy.ItemId, Result(copy, 1), out var others));
        Assert.Equal([slow], others);
        Assert.Null(scheduler.Complete(First, slow.ItemId, Result(slow, 1), out _));
    }

    [Fact]
    public void Every_core_gets_an_item_before_any_gets_a_second_and_none_gets_a_third()
    {
        var scheduler = new Scheduler([(0, 100)], [], firstId: 0);
        scheduler.Report(First, 1, [], TimeSpan.Zero);
        scheduler.Report(Second, 2, [], TimeSpan.Zero);
        Assert.Equal([First, Second, Second, First, Second, Second], scheduler.Assign(TimeSpan.Zero).Select(held => held.Node));
        Assert.Empty(scheduler.Assign(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public void A_ledger_refuses_a_second_copy_and_lets_one_point_replace_a_failed_one()
    {
        var ledger = new Ledger(10, keptPoints: 10);
        static PointBlock Block(long first, long count, params long[] failed) => new()
        {
            First = first,
            Count = count,
            Failed = { failed },
            Summary = new BlockSummary { Points = count - failed.Length },
        };

        Assert.True(ledger.Add(Block(0, 10, 4), 1));
        Assert.False(ledger.Add(Block(0, 10), 2));
        Assert.False(ledger.Add(Block(3, 1), 3));
        Assert.Equal((true, 10, 1), (ledger.IsComplete, ledger.Totals.Done, ledger.Totals.Failed));
        ledger.ReopenFailed();
        Assert.False(ledger.IsComplete);
        Assert.True(ledger.Add(Block(4, 1), 4));
        Assert.False(ledger.Add(Block(4, 1), 5));
        Assert.Equal((true, 10, 0), (ledger.IsComplete, ledger.Totals.Done, ledger.Totals.Failed));
    }

    private static WorkResult Result(Assignment held, long count) =>
        new() { Block = new PointBlock { First = held.Item.Range.First, Count = count }, Seconds = 0.001 * count };
}
