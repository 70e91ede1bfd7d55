using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Reading;

public class ShippedCampaignTests
{
    public static TheoryData<string> Cases =>
        [.. Directory.GetFiles(Repository.PathOf("tests/cases"), "*.yaml")
            .Select(path => Path.GetFileNameWithoutExtension(path))];

    [Fact]
    public void Every_campaign_of_the_project_loads_with_no_warning() =>
        Assert.All(Campaigns(), one => Assert.Empty(CampaignReader.Load(one.Name, []).Warnings));

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_point_of_a_case_builds_and_has_the_expected_classes(string name)
    {
        var campaign = CampaignReader.Load(Repository.PathOf($"tests/cases/{name}.yaml"), []);
        var rows = File.ReadLines(Repository.PathOf($"tests/cases/{name}.expected.csv")).Skip(1).Select(line => line.Split(','))
            .ToList();

        Assert.Equal(name, campaign.Name);
        Assert.Equal(campaign.Grid.Count, campaign.Models().Distinct().Count());
        Assert.All(rows, row => Assert.Contains(row[1], (string[])[.. campaign.Model.ClassNames, "all"]));
        Assert.All(rows, row => Assert.Contains(campaign.Methods, method => method.Name == row[4]));
    }

    internal static IEnumerable<(string Name, string Text)> Campaigns() => ((string[])["config", "tests/cases"])
        .SelectMany(folder => Directory.GetFiles(Repository.PathOf(folder), "*.yaml", SearchOption.AllDirectories))
        .Select(path => (path, File.ReadAllText(path)));
}
