using DpsCluster.Campaigns;
using DpsCluster.Queueing;

namespace DpsCluster.Reports.Html;

/// <summary>A metric at one <c>at</c>, as the run of a campaign's queries that asks it of each class.</summary>
/// <param name="Ordinal">Its place among the questions of its metric.</param>
internal sealed record AskedQuestion(MetricInfo Metric, int Ordinal, int FirstQuery, int Queries)
{
    public double[] At(Query[] queries) => Metric.At switch
    {
        AtKind.None => [],
        AtKind.Counts => [.. queries[FirstQuery].Counts.Select(count => (double)count)],
        _ => [queries[FirstQuery].At],
    };
}

/// <summary>The questions that a page charts: all of them, unless they would leave room for only a few points.</summary>
internal sealed class Questions
{
    private const int MostNumbersPerPoint = 60_000;

    public Questions(Campaign campaign)
    {
        AtOrigin = campaign.Queries.Resolve(new double[campaign.Grid.Axes.Length], out _);
        List<AskedQuestion> all = [];
        int[] ordinals = new int[MetricInfo.All.Length];
        for (int query = 0; query < AtOrigin.Length; query += all[^1].Queries)
        {
            var metric = MetricInfo.Of(AtOrigin[query].Metric);
            int queries = QueryTemplate.Rows(metric, campaign.Model.ClassNames.Length);
            all.Add(new AskedQuestion(metric, ordinals[(int)metric.Metric]++, query, queries));
        }

        Kept = all;
        while (Step < all.Count && Kept.Sum(Numbers) > MostNumbersPerPoint)
        {
            Step *= 2;
            Kept = [.. all.Where(question => question.Ordinal == 0 || IsOnStep(question))];
        }

        long Numbers(AskedQuestion question) => question.Queries * (campaign.Methods.Length + 2) + question.At(AtOrigin).Length;

        // Counts are thinned along each class, so that a joint distribution stays a grid.
        bool IsOnStep(AskedQuestion question) => question.Metric.At == AtKind.Counts && campaign.Queries.IsConstant
            ? question.At(AtOrigin).All(count => count % Step == 0)
            : question.Ordinal % Step == 0;
    }

    /// <summary>The queries with every coordinate 0, which are those of every point if no <c>at</c> depends on an axis.</summary>
    public Query[] AtOrigin { get; }

    public IReadOnlyList<AskedQuestion> Kept { get; }

    /// <summary>One <c>at</c> in this many is kept.</summary>
    public int Step { get; } = 1;
}
