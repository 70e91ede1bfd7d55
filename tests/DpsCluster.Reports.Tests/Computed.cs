using System.Collections.Immutable;
using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Tests;

/// <summary>Computes campaigns on the calling thread, with no actors and no store.</summary>
internal static class Computed
{
    /// <summary>Two exponential classes, over the axes <c>load</c> and <c>w</c>.</summary>
    public const string Model = """
        model:
          type: dps
          load: load
          classes:
            - {name: web, share: 0.415, size: {law: exponential, mean: 2}}
            - {name: api, share: 0.585, weight: w, size: {law: exponential, mean: 1}}
        """;

    public static ResultSet Of(string yaml, long mostPoints = long.MaxValue) => Of(
        CampaignReader.Parse(new CampaignSource("test.yaml", yaml, [], ImmutableSortedDictionary<string, byte[]>.Empty)),
        mostPoints);

    /// <param name="mostPoints">Where the run is cut off.</param>
    public static ResultSet Of(Campaign campaign, long mostPoints = long.MaxValue)
    {
        var ledger = new Ledger(campaign.Grid.Count, keptPoints: null);
        var evaluator = new ItemEvaluator(campaign);
        var open = new OpenPoints(campaign, _ => null);
        List<PointBlock> blocks = [];
        Queue<WorkItem> orders = [];
        for (long next = 0, end = Math.Min(mostPoints, campaign.Grid.Count); next < end;)
        {
            var block =
                evaluator.Evaluate(new WorkItem { Range = new PointRange { First = next, Count = end - next } }, default).Block;
            next += block.Count;
            Follow(open.Open(Store(block)));
            while (orders.TryDequeue(out var order))
            {
                var result = evaluator.Evaluate(order, default);
                Follow(result.Block is { } round ? open.Open(Store(round)) : open.Add(order, result));
            }
        }

        return new ResultSet(campaign, "1.0.0", ledger, location => blocks[(int)location]);

        PointBlock Store(PointBlock block)
        {
            Assert.True(ledger.Add(block, blocks.Count));
            blocks.Add(block);
            return block;
        }

        void Follow(NextSteps steps)
        {
            steps.Orders.ForEach(orders.Enqueue);
            steps.Settled.ForEach(settled => Store(settled));
        }
    }

    public static byte[] As(this ResultSet results, string extension)
    {
        using var bytes = new MemoryStream();
        ResultFormat.All.Single(format => format.Extension == extension).Write(results, bytes, default);
        return bytes.ToArray();
    }
}
