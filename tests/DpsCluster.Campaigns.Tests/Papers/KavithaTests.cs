using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>Against the values printed in Kavitha and Sinha.</summary>
public class KavithaTests
{
    [Fact]
    public void Table_1_has_our_limit_and_is_simulated_within_two_per_cent_but_for_full_admission()
    {
        var (exact, limit) = (Curve("table-1", "exact"), Curve("table-1", "short_frequent_limit"));
        double[] simulated = [0.25, 0.25, 0.25, 0.3525, 0.3387, 0.3373, 0.5671, 0.5146, 0.5105, 1.2377, 1.0417, 1.0367];

        Assert.Equal([1, 0.75, 0.5, 0.2502, 0.002], exact.Chunk(3).Select(rates => Math.Round(rates[0].Blocking, 4)));
        Assert.Equal([0.25, 0.3333, 0.5, 0.9993, 127.75], limit.Chunk(3).Select(rates => Math.Round(rates[0].Sojourn, 4)));
        Assert.Equal(simulated, exact[..12].Select(point => point.Sojourn), (print, ours) => Math.Abs(print / ours - 1) < 0.02);
        Assert.Equal([177.346, 140.149, 136.016], exact[12..].Select(point => Math.Round(point.Sojourn, 3)));
    }

    [Fact]
    public void Figure_6_has_the_printed_least_blocking()
    {
        double[] least = [.. Curve("figure-06-and-07", "exact").Chunk(21).Select(region => region.Min(point => point.Blocking))];

        Assert.Equal([0.019, 0.0002, 0.05, 0.002], least.Zip([3, 4, 2, 3], Math.Round));
    }

    [Fact]
    public void Both_policies_and_limits_obey_the_pseudo_conservation_law()
    {
        var (exact, limit) = (Curve("figure-08-and-09", "exact"), Curve("figure-08-and-09", "short_frequent_limit"));
        foreach (var (truth, fluid) in exact.Zip(limit))
        {
            double law = 1 / (8 * (1 - 0.6 * (1 - truth.Blocking)) - 3);

            Assert.Equal(1, fluid.Sojourn / law, 1e-12);
            Assert.InRange(truth.Sojourn / law, 1 - 1e-12, 1.05);
        }
    }

    [Fact]
    public void The_dynamic_policy_blocks_less_at_nearly_the_same_sojourn_time()
    {
        var curves = Curve("figure-10", "exact").Chunk(21).ToArray();
        foreach (var (fixedAdmission, adaptive) in curves[0].Zip(curves[1]).SkipLast(1))
        {
            Assert.True(adaptive.Blocking < 0.9 * fixedAdmission.Blocking);
            Assert.InRange(adaptive.Sojourn / fixedAdmission.Sojourn, 1, 1.03);
        }
    }

    /// <summary>The eager blocking and the tolerant mean sojourn time at each point.</summary>
    private static (double Blocking, double Sojourn)[] Curve(string name, string method)
    {
        var campaign = CampaignReader.Load(Repository.PathOf($"config/papers/kavitha/{name}.yaml"), []);
        var formula = (Formula)campaign.Methods.Single(listed => listed.Name == method);
        Query[] queries = [new(Metric.Blocking, 0), new(Metric.MeanSojourn, 1)];
        return
        [
            .. Enumerable.Range(0, (int)campaign.Grid.Count).Select(point =>
            {
                double[] axes = new double[campaign.Grid.Axes.Length];
                var answers = new Answer[2];
                Assert.True(campaign.Grid.Locate(point, axes));
                formula.Evaluate(campaign.Model.Build(axes), queries, answers, CancellationToken.None);
                Assert.All(answers, answer => Assert.Equal(Status.Ok, answer.Status));
                return (answers[0].Value, answers[1].Value);
            }),
        ];
    }
}
