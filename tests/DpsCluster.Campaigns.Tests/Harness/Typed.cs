using System.Collections.Immutable;
using System.Text;
using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests;

/// <summary>Campaigns typed into a test, and views of what they are read as.</summary>
internal static class Typed
{
    public const string Size = "size: {law: exponential, mean: 1}";
    public const string Model = $"model: {{classes: [{{load: 0.5, {Size}}}]}}";

    public static Campaign Parse(string text, params string[] overrides) =>
        CampaignReader.Parse(new CampaignSource("c.yaml", text, [.. overrides], ImmutableSortedDictionary<string, byte[]>.Empty));

    /// <summary>Loads c.yaml from a folder that holds the other files, and is gone afterwards.</summary>
    public static Campaign Load(byte[] campaign, params (string Name, byte[] Bytes)[] files)
    {
        using var folder = new ScratchFolder();
        foreach (var (name, bytes) in files.Append(("c.yaml", campaign)))
        {
            File.WriteAllBytes(folder[name], bytes);
        }

        return CampaignReader.Load(folder["c.yaml"], []);
    }

    public static Campaign Load(string text, params (string Name, string Text)[] files) =>
        Load(Encoding.UTF8.GetBytes(text), [.. files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text)))]);

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    public static double[] At(this Campaign campaign, long point)
    {
        double[] coordinates = new double[campaign.Grid.Axes.Length];
        campaign.Grid.Locate(point, coordinates);
        return coordinates;
    }

    /// <summary>The coordinates of the points that <c>where</c> keeps.</summary>
    public static double[][] Points(this Campaign campaign) =>
        [.. Enumerable.Range(0, (int)campaign.Grid.Count)
            .Where(point => campaign.Grid.Locate(point, new double[campaign.Grid.Axes.Length]))
            .Select(point => campaign.At(point))];

    public static DpsModel Dps(this Campaign campaign, long point = 0) => (DpsModel)campaign.Model.Build(campaign.At(point));

    /// <summary>The identity of each point's model: equal lists mean the same models, bit for bit.</summary>
    public static UInt128[] Models(this Campaign campaign) =>
        [.. campaign.Points().Select(point => campaign.Model.Build(point).Identify())];
}
