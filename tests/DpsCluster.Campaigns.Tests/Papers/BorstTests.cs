using DpsCluster.Queueing;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>Against the conclusions of Borst, Núñez-Queija and Zwart (2003), who print no numbers.</summary>
public class BorstTests
{
    [Fact]
    public void With_no_limit_the_light_tail_is_heavier_than_exponential_and_than_with_any_limit()
    {
        PaperRow[] unlimited = PaperCampaign.Solve("borst/theorem-4-1").OfClass(0);
        double[] decayRates = [.. unlimited.Select(row => -Math.Log(row.Values[0]) / row.Query.At)];

        Assert.Equal(decayRates.OrderDescending(), decayRates);
        Assert.All(
            PaperCampaign.Solve("borst/theorem-3-1").OfClass(0).Where(row => row.Query.At == 1000),
            limited => Assert.True(limited.Values[0] < 1e-10 * unlimited[^1].Values[0]));
    }

    [Fact]
    public void A_lower_limit_trades_blocking_for_short_light_tails()
    {
        var mice = PaperCampaign.Solve("borst/admission-control").OfClass(0);
        double[] blocking = [.. mice.Where(row => row.Query.Metric == Metric.Blocking).Select(row => row.Exact)];
        double[] tails = [.. mice.Where(row => row.Query.At == 100).Select(row => row.Exact)];

        Assert.Equal(blocking.OrderDescending(), blocking);
        Assert.Equal(tails.Order(), tails);
    }
}
