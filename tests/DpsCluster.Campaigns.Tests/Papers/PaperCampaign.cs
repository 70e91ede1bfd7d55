using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>One query at one point, with the value of each of the campaign's methods. The first method is exact.</summary>
internal sealed record PaperRow(double[] Axes, Query Query, double[] Values)
{
    public double Exact => Values[0];

    /// <summary>(exact − approximation) / exact in per cent, as Izagirre et al. print it.</summary>
    public double Error(int method = 1) => 100 * (1 - Values[method] / Exact);
}

/// <summary>Solves a campaign of config/papers whose methods are all formulas.</summary>
internal static class PaperCampaign
{
    /// <summary>The rows in the order of the results. Every one must be ok.</summary>
    public static List<PaperRow> Solve(string name)
    {
        var campaign = CampaignReader.Load(Repository.PathOf($"config/papers/{name}.yaml"), []);
        List<PaperRow> rows = [];
        for (long point = 0; point < campaign.Grid.Count; point++)
        {
            double[] axes = new double[campaign.Grid.Axes.Length];
            Assert.True(campaign.Grid.Locate(point, axes));
            var model = campaign.Model.Build(axes);
            var queries = campaign.Queries.Resolve(axes, out _);
            var answers = campaign.Methods.Select(method =>
            {
                var ofMethod = new Answer[queries.Length];
                ((Formula)method).Evaluate(model, queries, ofMethod, CancellationToken.None);
                Assert.All(ofMethod, answer => Assert.True(answer.Status == Status.Ok, $"{name}, {method.Name}: {answer}"));
                return ofMethod;
            }).ToList();
            rows.AddRange(queries.Select((query, i) => new PaperRow(axes, query, [.. answers.Select(all => all[i].Value)])));
        }

        return rows;
    }

    public static PaperRow[] OfClass(this IEnumerable<PaperRow> rows, int jobClass) =>
        [.. rows.Where(row => row.Query.Class == jobClass)];

    public static double WorstError(this IEnumerable<PaperRow> rows, int method = 1) =>
        rows.Max(row => Math.Abs(row.Error(method)));
}
