using System.Text.RegularExpressions;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// Follows the manual as a reader would: saves the files that a page names and types its commands. A <c>text</c> block must be
/// whole lines of what the commands just above it print.
/// </summary>
public sealed partial class ManualTests : IDisposable
{
    private const string DpsFunction = "dps() { \"$0\" \"$@\"; }; ";

    private readonly Workspace _workspace = new();

    [Theory]
    [InlineData("README.md", false)]
    [InlineData("docs/tutorial.md", false)]
    [InlineData("docs/recipes.md", false)]
    [InlineData("docs/guides/sweeps.md", false)]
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
        string printed = "";
        foreach (Match block in Block().Matches(File.ReadAllText(Repository.PathOf(page))))
        {
            string file = block.Groups["file"].Value, text = block.Groups["text"].Value;
            if (file.Length > 0)
            {
                _workspace.Folder.Write(file, text);
            }
            else if (block.Groups["kind"].Value == "text")
            {
                Assert.True(
                    printed.Contains($"\n{text}", StringComparison.Ordinal), $"{page} shows\n{text}but it prints{printed}");
            }
            else if (block.Groups["kind"].Value == "sh")
            {
                Child[] children =
                    [.. Command().Matches(text).Select(line => _workspace.Shell(DpsFunction + line.Value).Succeeds())];
                printed = string.Concat(children.Select(child => $"\n{child.Output}{child.Errors}"));
                typed.AddRange(children);
            }
        }

        Assert.NotEmpty(typed);
    }

    [Fact]
    public void The_pandas_calls_keep_labels_that_look_like_missing_values()
    {
        const string Python = "/usr/bin/python3";
        Needs.That(Directory.Exists("/usr/lib/python3/dist-packages/pandas"), "Debian's python3-pandas");
        _workspace.Folder.Write("regions.yaml", """
            sweep: {region: {NA: 0.5, "null": 1.5}}
            model: {type: dps, load: region, classes: [{name: "N/A", share: 1, size: {law: exponential, mean: 1}}]}
            """);
        _workspace.Run("solve", "regions.yaml", "--out", "results.csv");
        _workspace.Run("solve", "regions.yaml", "--out", "results.jsonl");
        string page = File.ReadAllText(Repository.PathOf("docs/guides/exports.md"));
        var calls = PandasCall().Matches(page).Select(call => $"""
            results = {call.Value}
            print(*results["region"].unique(), *results["class"].unique(), results["value"].dtype, results["ci_low"].isna().all())
            """);

        string output = _workspace.Launch([Python, "-c", $"import pandas as pd\n{string.Join('\n', calls)}"]).Succeeds().Output;
        Assert.Equal("NA null N/A all float64 True\nNA null N/A all float64 True\n", output);
    }

    [Fact]
    public void Every_link_leads_to_a_file_or_heading_and_the_readme_lists_every_page()
    {
        string readme = Repository.PathOf("README.md");
        string[] pages = Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories);
        static IEnumerable<(string File, string Anchor)> Links(string page) =>
            from link in Link().Matches(File.ReadAllText(page))
            let file = link.Groups["file"].Value
            select (file == "" ? page : Path.GetFullPath(file, Path.GetDirectoryName(page)!), link.Groups["anchor"].Value);
        static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(line => Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant());

        Assert.All(pages.Concat(Directory.GetFiles(Repository.Root, "*.md")).SelectMany(Links), link => Assert.True(
            Path.Exists(link.File) && (link.Anchor == "" || Anchors(link.File).Contains(link.Anchor)), $"{link}"));
        Assert.Empty(pages.Except(Links(readme).Select(link => link.File)));
    }

    public void Dispose() => _workspace.Dispose();

    [GeneratedRegex(@"^```(?<kind>\w+) ?(?<file>\S*)\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex("^(dps|cut|head) .*", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?<file>[^)#:\s]*)(#(?<anchor>[^)\s]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"pd\.read_(csv|json)\([^)]*\)")]
    private static partial Regex PandasCall();
}
