using DpsCluster.Campaigns;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly Workspace _workspace = new();

    private ScratchFolder Folder => _workspace.Folder;

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Every_shipped_campaign_is_listed_once_with_a_summary()
    {
        var run = _workspace.Start("init");
        string[][] lines =
            [.. run.Output.TrimEnd().Split('\n').Select(line => line.Split("  ", 2, StringSplitOptions.TrimEntries))];

        Assert.Equal(0, run.ExitCode);
        Assert.Equal("quickstart", lines[0][0]);
        Assert.Equal(Directory.GetFiles(Repository.PathOf("config"), "*.yaml", SearchOption.AllDirectories).Length, lines.Length);
        Assert.Distinct(lines.Select(line => line[0]));
        Assert.All(lines, line => Assert.NotEmpty(line[1]));
        Assert.Empty(Folder.Names);
    }

    [Theory]
    [InlineData("trace", "campaign.schema.json synthetic-trace.csv trace.yaml")]
    [InlineData("papers/Vis/table_1.yaml", "campaign.schema.json vis-table-1.yaml")]
    public void An_example_comes_with_its_data_and_the_schema(string name, string files)
    {
        Assert.Equal(0, _workspace.Start("init", name).ExitCode);

        Assert.Equal(files.Split(' '), Folder.Names);
        Assert.StartsWith(
            "# yaml-language-server: $schema=campaign.schema.json\n",
            CampaignReader.Load(Folder[Folder.Names[^1]], []).Source.Text,
            StringComparison.Ordinal);
        Assert.Equal(File.ReadAllBytes(Repository.PathOf("schema/campaign.schema.json")),
            File.ReadAllBytes(Folder["campaign.schema.json"]));
    }

    [Fact]
    public void The_same_file_is_left_alone_and_a_different_one_stops_everything()
    {
        File.WriteAllText(Folder["campaign.schema.json"], "mine");
        Assert.Equal(0, _workspace.Start("init", "trace").ExitCode);
        Assert.Equal(0, _workspace.Start("init", "trace").ExitCode);
        File.Delete(Folder["trace.yaml"]);
        File.WriteAllText(Folder["synthetic-trace.csv"], "mine");
        var run = _workspace.Start("init", "trace");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("synthetic-trace.csv is here already", run.Errors, StringComparison.Ordinal);
        Assert.Equal(["mine", "mine"], Folder.Names.Select(name => File.ReadAllText(Folder[name])));
    }

    [Fact]
    public void An_unknown_name_suggests_the_nearest()
    {
        var run = _workspace.Start("init", "quikstart");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("Did you mean 'quickstart'?", run.Errors, StringComparison.Ordinal);
        Assert.Empty(Folder.Names);
    }
}
