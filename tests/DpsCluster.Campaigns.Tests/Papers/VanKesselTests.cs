using System.Globalization;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Papers;

/// <summary>Against the values and formulas printed in van Kessel, Núñez-Queija and Borst (2005).</summary>
public class VanKesselTests
{
    [Fact]
    public void All_250_entries_of_the_tables_reproduce_to_five_decimals()
    {
        var printed = File.ReadLines(Repository.PathOf("tests/DpsCluster.Campaigns.Tests/Papers/van-kessel-tables.csv")).Skip(1)
            .Select(line => line.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())
            .SelectMany(cells => cells.Skip(2).Select(jobs => (R: cells[0], W: cells[1], Jobs: jobs)));
        var ours = PaperCampaign.Solve("van-kessel/tables-01-to-05").Concat(PaperCampaign.Solve("van-kessel/tables-06-to-10"))
            .OfClass(0);

        Assert.Equal(250, ours.Length);
        Assert.Equal(printed.Select(entry => (entry.R, entry.W)), ours.Select(row => (row.Axes[0], row.Axes[1])));

        // Five entries are a unit too high, as if rounded to six decimals and then to five.
        double[] gaps = [.. printed.Zip(ours, (entry, row) => entry.Jobs - row.Exact)];
        Assert.All(gaps, gap => Assert.InRange(gap, -5e-6, 5.5e-6));
        Assert.Equal(5, gaps.Count(gap => gap > 5e-6));
    }

    [Fact]
    public void Figure_1_lies_between_the_two_printed_limits()
    {
        foreach (var row in PaperCampaign.Solve("van-kessel/figure-1").OfClass(0))
        {
            double first = row.Axes[0], r = row.Axes[1], w = row.Axes[2];
            double slow = first / 0.4, fast = first * (1 + w * (0.6 - first) / 0.4) / (1 - first);

            Assert.Equal(r < 1 ? slow : fast, row.Values[1], 1e-12);
            Assert.InRange(row.Exact, Math.Min(slow, fast) - 1e-12, Math.Max(slow, fast) + 1e-12);
        }
    }

    [Fact]
    public void Figure_2_lies_between_the_two_printed_priority_lines()
    {
        foreach (var row in PaperCampaign.Solve("van-kessel/figure-2").OfClass(0))
        {
            double w = row.Axes[0], load = row.Axes[1];
            double first = load / (2 - load), last = load * (20 - 9 * load) / ((1 - load) * (40 - 20 * load));

            Assert.Equal(w < 1 ? first : last, row.Values[1], 1e-11);
            Assert.InRange(row.Exact, first, last);
        }
    }

    [Fact]
    public void Figure_3_lies_between_the_two_printed_limits()
    {
        foreach (var row in PaperCampaign.Solve("van-kessel/figure-3").OfClass(0))
        {
            double r = row.Axes[0], load = row.Axes[1], scale = (1 - load) / load, fast = (4 - 3 * load) / (4 - 2 * load) / 2;

            Assert.Equal(r < 1 ? 0.5 : fast, scale * row.Values[1], 1e-12);
            Assert.InRange(scale * row.Exact, fast, 0.5);
        }
    }
}
