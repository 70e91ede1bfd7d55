using System.Text.RegularExpressions;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>Follows the manual as a reader would: saves the files that a page names, and types its <c>dps</c> commands.</summary>
public sealed partial class ManualTests : IDisposable
{
    private readonly Workspace _workspace = new();

    [Theory]
    [InlineData("docs/tutorial.md", false)]
    [InlineData("docs/guides/install.md", false)]
    [InlineData("docs/guides/traces.md", false)]
    [InlineData("docs/guides/resuming.md", true)]
    [InlineData("docs/guides/exports.md", true)]
    [InlineData("docs/guides/report.md", true)]
    [InlineData("docs/reference/campaign.md", false)]
    [InlineData("docs/background/published-values.md", false)]
    public void The_commands_of_a_page_succeed_and_say_what_it_shows(string page, bool afterQuickstart)
    {
        if (afterQuickstart)
        {
            _workspace.Run("init", "quickstart");
            _workspace.Run("run", "quickstart.yaml");
        }

        List<Child> typed = [];
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            string file = block.Groups["file"].Value, text = block.Groups["text"].Value;
            if (file.Length > 0)
            {
                _workspace.Folder.Write(file, text);
            }
            else if (block.Groups["kind"].Value == "text")
            {
                Assert.EndsWith(text, typed[^1].Errors, StringComparison.Ordinal);
            }
            else if (block.Groups["kind"].Value == "sh")
            {
                var commands = text.Split('\n').Where(line => line.StartsWith("dps ", StringComparison.Ordinal));
                typed.AddRange(commands.Select(line => _workspace.Shell($"\"$0\"{line[3..]}").Succeeds()));
            }
        }

        Assert.NotEmpty(typed);
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_the_readme_lists_every_page()
    {
        string readme = Repository.PathOf("README.md");
        string[] pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories);
        static IEnumerable<string> Targets(string page) => Link().Matches(File.ReadAllText(page))
            .Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!));

        Assert.All(pages.Append(readme).SelectMany(Targets), target => Assert.True(Path.Exists(target), target));
        Assert.Empty(pages.Except(Targets(readme)));
    }

    public void Dispose() => _workspace.Dispose();

    [GeneratedRegex(@"^```(?<kind>\w+) ?(?<file>\S*)\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\(([^)#:\s]+)(#[^)\s]*)?\)")]
    private static partial Regex Link();
}
