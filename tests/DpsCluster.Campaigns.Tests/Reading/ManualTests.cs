using System.Text.RegularExpressions;
using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Reading;

/// <summary>Checks the manual against the campaign reader.</summary>
public partial class ManualTests
{
    private static readonly string Reference = File.ReadAllText(Repository.PathOf("docs/reference/campaign.md"));

    /// <summary>
    /// A block of YAML is complete if it has a model. It may use the tables that its page fences as <c>csv NAME</c>, or else the
    /// examples' data, of which the tutorial copies the log to requests.csv.
    /// </summary>
    [Fact]
    public void Every_complete_example_loads()
    {
        static string Data(string name) => File.ReadAllText(Repository.PathOf($"config/examples/{name}"));
        (string Name, string Text)[] data =
        [
            ("synthetic-trace.csv", Data("synthetic-trace.csv")),
            ("linux-groups.csv", Data("linux-groups.csv")),
            ("requests.csv", Data("linux-groups.csv")),
        ];
        Assert.NotEmpty(Examples());
        Assert.All(Examples(), example => Typed.Load(
            example.Text, [.. Blocks(example.Name, "csv").Where(table => table.Name != "").UnionBy(data, table => table.Name)]));
    }

    [Fact]
    public void The_reference_names_every_law_parameter_metric_method_and_function()
    {
        var laws = LawRegister.Sizes.SelectMany(form => form.AllKeys.Append(form.Law))
            .Concat(LawRegister.Batches.SelectMany(form => form.Keys.Append(form.Law)));
        string[] keys = [.. Keys.Campaign, .. Keys.Range, .. Keys.Dps, .. Keys.Class, .. Keys.EagerTolerant, .. Keys.Simulation];
        Assert.All(
            laws.Concat(MetricsReader.Names).Concat(CampaignReader.MethodNames), name => Assert.Contains($"`{name}`", Reference));
        Assert.All(keys.Concat(Functions.Names), name => Assert.Matches($@"\b{name}\b", Reference));
    }

    [Fact]
    public void The_reference_states_the_limits()
    {
        FormattableString[] rows =
        [
            $"| {InputLimits.CampaignBytes >> 20} MB, and {InputLimits.Values:N0} values",
            $"| {InputLimits.Nesting} levels",
            $"| {InputLimits.ExpressionLength:N0} characters, and {InputLimits.ExpressionSteps:N0} steps",
            $"| {InputLimits.NameLength} characters",
            $"| {InputLimits.Axes}; {InputLimits.SearchedAxes}; {InputLimits.Constraints:N0} |",
            $"| {InputLimits.Points:0e0} points",
            $"| {InputLimits.Queries:N0} |",
            $"| {Limits.Classes:N0}; {Limits.Phases:N0} |",
            $"| {Limits.BatchSize:N0}; {Limits.AdmissionLimit:N0} |",
            $"| {Limits.Servers:N0}; {Limits.Users:N0}; {Limits.ArrivalPhases} |",
            $"| {InputLimits.DataBytes >> 20} MB in all",
            $"| {InputLimits.KeptBytes >> 20} MB in all",
            $"| {InputLimits.LineLength:N0} characters",
            $"| {InputLimits.GzipRatio} times its size",
            $"| {InputLimits.TraceRows:N0} rows",
            $"| {InputLimits.PointCells:N0} cells, and {InputLimits.PointLabels:N0} distinct",
            $"up to {ValidityCheck.MostLocated:N0} points",
            $"after {ValidityCheck.MostBuilt:N0} invalid",
        ];
        Assert.All(rows, row => Assert.Contains(FormattableString.Invariant(row), Reference));
    }

    internal static IEnumerable<(string Name, string Text)> Examples() =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repository.Root, "README.md"))
            .SelectMany(page => Blocks(page, "yaml").Select(block => (page, block.Text)))
            .Where(example => ("\n" + example.Text).Contains("\nmodel:"));

    private static IEnumerable<(string Name, string Text)> Blocks(string page, string language) =>
        Block().Matches(File.ReadAllText(page))
        .Where(block => block.Groups[1].Value == language)
        .Select(block => (block.Groups[2].Value.Trim(), block.Groups[3].Value));

    [GeneratedRegex(@"^```(\w+)([^\n]*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
