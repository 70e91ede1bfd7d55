using DpsCluster.Queueing;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Searching;

/// <summary>Runs the search at a campaign's first point.</summary>
internal static class Searches
{
    /// <summary>
    /// A search that sees two functions only through a method: with equal weights at load 1/2, a class's mean sojourn
    /// time is twice its mean size.
    /// </summary>
    public static string Hidden(string over, string objective, string? bounded = null, string? bound = null) => $$$"""
        model:
          classes:
            - {name: f, load: 0.25, size: {law: exponential, mean: "({{{objective}}}) / 2"}}
            - {name: g, load: 0.25, size: {law: exponential, mean: "({{{bounded ?? "1"}}}) / 2"}}
        search:
          over: { {{{over}}} }
          minimize: mean_sojourn('f')
          subject_to: {{{(bound is null ? "" : $"mean_sojourn('g') {bound}")}}}
        """;

    public static (SearchOutcome Outcome, double[] Found) Optimise(string text) => Optimise(Parse(text));

    public static (SearchOutcome Outcome, double[] Found) Optimise(Campaign campaign)
    {
        double[] coordinates = campaign.At(0);
        return (campaign.Search!.Optimise(campaign, coordinates, CancellationToken.None), coordinates);
    }

    public static void AssertOptimum(string text, params double[] expected)
    {
        var (outcome, found) = Optimise(text);
        Assert.Equal(new SearchOutcome(Status.Ok, null), outcome);
        Assert.True(
            expected.Zip(found).All(pair => Math.Abs(pair.Second / pair.First - 1) <= 1e-6),
            $"expected {string.Join(", ", expected)}, found {string.Join(", ", found)} for\n{text}");
    }
}
