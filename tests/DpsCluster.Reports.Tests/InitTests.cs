using DpsCluster.Campaigns;
using DpsCluster.Tests;

namespace DpsCluster.Reports.Tests;

public sealed class InitTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_shipped_campaign_is_listed_once_with_a_summary()
    {
        var run = Dps.Run(_folder, "init");
        string[][] lines =
            [.. run.Output.TrimEnd().Split('\n').Select(line => line.Split("  ", 2, StringSplitOptions.TrimEntries))];

        Assert.Equal(0, run.ExitCode);
        Assert.Equal("quickstart", lines[0][0]);
        Assert.Equal(Directory.GetFiles(Repository.PathOf("config"), "*.yaml", SearchOption.AllDirectories).Length, lines.Length);
        Assert.Distinct(lines.Select(line => line[0]));
        Assert.All(lines, line => Assert.NotEmpty(line[1]));
        Assert.Empty(_folder.Names);
    }

    [Theory]
    [InlineData("trace", "campaign.schema.json synthetic-trace.csv trace.yaml")]
    [InlineData("papers/Vis/table_1.yaml", "campaign.schema.json vis-table-1.yaml")]
    public void An_example_comes_with_its_data_and_the_schema(string name, string files)
    {
        Assert.Equal(0, Dps.Run(_folder, "init", name).ExitCode);

        Assert.Equal(files.Split(' '), _folder.Names);
        Assert.StartsWith(
            "# yaml-language-server: $schema=campaign.schema.json\n",
            CampaignReader.Load(_folder[_folder.Names[^1]], []).Source.Text,
            StringComparison.Ordinal);
        Assert.Equal(File.ReadAllBytes(Repository.PathOf("schema/campaign.schema.json")),
            File.ReadAllBytes(_folder["campaign.schema.json"]));
    }

    [Fact]
    public void The_same_file_is_left_alone_and_a_different_one_stops_everything()
    {
        File.WriteAllText(_folder["campaign.schema.json"], "mine");
        Assert.Equal(0, Dps.Run(_folder, "init", "trace").ExitCode);
        Assert.Equal(0, Dps.Run(_folder, "init", "trace").ExitCode);
        File.Delete(_folder["trace.yaml"]);
        File.WriteAllText(_folder["synthetic-trace.csv"], "mine");
        var run = Dps.Run(_folder, "init", "trace");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("synthetic-trace.csv is here already", run.Error, StringComparison.Ordinal);
        Assert.Equal(["mine", "mine"], _folder.Names.Select(name => File.ReadAllText(_folder[name])));
    }

    [Fact]
    public void An_unknown_name_suggests_the_nearest()
    {
        var run = Dps.Run(_folder, "init", "quikstart");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("Did you mean 'quickstart'?", run.Error, StringComparison.Ordinal);
        Assert.Empty(_folder.Names);
    }
}
