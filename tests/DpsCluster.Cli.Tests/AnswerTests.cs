using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>What the tool shows. Under equal weights a class's mean sojourn time is its mean size / (1 - load).</summary>
public sealed partial class AnswerTests : IDisposable
{
    private const string TwoClasses = """
        model:
          load: load
          classes:
            - {name: web, share: 1, size: {law: exponential, mean: 2}}
            - {name: api, share: 1, size: {law: exponential, mean: 1}}
        """;

    private readonly Workspace _workspace = new() { Environment = { ["TERM"] = "dumb" } };

    [Fact]
    public void A_terminal_gets_a_table_in_the_campaigns_unit_and_a_pipe_gets_csv()
    {
        Write("""
            sweep: {order: [fcfs, dps]}
            model: {discipline: order, load: 0.5, classes: [{name: web, share: 1, size: {law: exponential, mean: 10ms}}]}
            metrics: [mean_sojourn, throughput]
            """);
        const string Table = """
            metric             class   fcfs    dps
            mean_sojourn (ms)  web    20.00  20.00
            mean_sojourn (ms)  all    20.00  20.00
            throughput (/s)    web    50.00  50.00
            throughput (/s)    all    50.00  50.00
            """;
        var run = _workspace.Run("run", "c.yaml").Says(Table);
        Assert.Equal(("", "points: 2 computed, 0 reused"), (run.Output, run.LastLine));
        Assert.StartsWith(Table, Screen("export c 2>/dev/null"), StringComparison.Ordinal);
        Assert.Contains(Table, Screen("solve c.yaml --quiet 2>/dev/null"), StringComparison.Ordinal);

        string piped = Screen("solve c.yaml >piped.csv");
        Assert.DoesNotContain("20.00", piped, StringComparison.Ordinal);
        Assert.EndsWith("points: 2 computed, 0 reused\n", piped, StringComparison.Ordinal);
        Assert.StartsWith("point,order,class,", File.ReadAllText(_workspace.Folder["piped.csv"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Rows_that_are_not_ok_are_marked_and_explained_and_labels_stay_text_within_the_width()
    {
        Write($$$"""
            sweep: {load: [0.5, 0.999, 1.2], w: [0, 1]}
            model:
              load: load
              classes:
                - {name: "[red]{{{new string('語', 60)}}}", share: 1, weight: w, size: {law: exponential, mean: 1}}
                - {name: "a\u202Eb", share: 1, size: {law: lognormal, mean: 1, scv: 2}}
            metrics: [p99]
            methods: [simulation, time_scale]
            simulation: {max_jobs: 2e5}
            """);
        string screen = Screen("solve c.yaml 2>/dev/null");
        Assert.All(screen.Split('\n'), line => Assert.InRange(line.Length + line.Count(letter => letter == '語'), 0, 80));
        Assert.Matches(@"\n *0\.5 +1 .*\[red\]語+…語+ +~[0-9.]+ ± [0-9.]+ +unsupported\n", screen);
        Assert.Matches(@"\n0\.999 +1 .*a\\u202eb +~[0-9.]+ +unsupported\n", screen);
        Assert.Matches(@"\n *1\.2 +1 .* unstable +unstable\n", screen);
        Assert.Matches(@"4 rows unstable:\n  at load = 1.2, w = 1: the load is 1.2;.*\n  remedy: lower the load", screen);
        Assert.Matches(@"(?s)12 rows invalid:.*weight is 0.*4 rows imprecise \(marked ~\):.*max_jobs", screen);
    }

    [Fact]
    public void A_search_shows_its_optimum_and_constrained_metrics_that_the_rows_lack()
    {
        // web keeps 2 / (1 - load) <= target up to load 1 - 2 / target, where the objective is 100 load.
        Write($$$"""
            sweep: {target: [1, 8, 10]}
            {{{TwoClasses}}}
            search:
              over: {load: {from: 0.1, to: 0.95}}
              maximize: 100 * load
              subject_to: [mean_sojourn('web') <= target, mean_sojourn('api') <= 50]
            metrics: [mean_jobs]
            """);
        string said = Squeezed(_workspace.Run("run", "c.yaml").Errors);
        Assert.Contains(
            """
            target best load objective mean_sojourn('web') mean_sojourn('api')
            1 infeasible
            8 0.75 75.00 8.000 4.000
            10 0.8 80.00 10.00 5.000
            """,
            said,
            StringComparison.Ordinal);
        Assert.Matches(@"(?s)3 rows infeasible:\nat target = 1: .*the nearest, load = 0.1,.*remedy: relax", said);
        _workspace.Run("run", "c.yaml", "--set", "sweep.target=[1]").Says("best load\n     1  infeasible\n");
    }

    [Fact]
    public void A_large_campaign_shows_each_methods_share_and_worst_row_and_late_reasons()
    {
        // light_traffic_1 gives 1 + load for 1 / (1 - load), so its error is -load^2: over 5% from 0.2237 on.
        Write($$"""
            sweep: {load: {from: 0.0001, to: 1.1, step: 0.0001} }
            where: load <= 0.9 or load > 1
            {{TwoClasses}}
            metrics: [mean_sojourn]
            methods: [exact, light_traffic_1, interpolation]
            """.Replace("mean: 2", "mean: 1", StringComparison.Ordinal));
        string said = Squeezed(_workspace.Run("run", "c.yaml").Errors);
        Assert.Contains("light_traffic_1 20,292 of 27,000 75% 1.900 10.00 -81.0% 0.9 ", said, StringComparison.Ordinal);
        Assert.Contains("interpolation 0 of 27,000 0% ", said, StringComparison.Ordinal);
        Assert.Contains("9,000 rows unstable:\nat load = 1.0001: the load is 1.0001;", said, StringComparison.Ordinal);

        Assert.Matches(@" 1\.900 +10\.00 +-81\.0%", Screen("outliers c --top 1 2>/dev/null"));
        string screen = Screen("export c");
        Assert.Matches(@"(?s)20,292 of 27,000.*add --out results.csv", screen);
        Assert.InRange(screen.Split('\n').Length, 1, 30);
    }

    [Fact]
    public void A_store_without_counts_by_method_is_counted_from_its_rows()
    {
        using (var packed = File.OpenRead(Repository.PathOf("tests/stores/format-1/dps.db.gz")))
        using (var unpacked = new GZipStream(packed, CompressionMode.Decompress))
        using (var file = File.Create(_workspace.Folder["dps.db"]))
        {
            unpacked.CopyTo(file);
        }

        string[] released = File.ReadAllLines(Repository.PathOf("tests/stores/format-1/whole.csv"));
        var counted = StatusHeading().Matches(Screen("export whole")).ToDictionary(
            found => found.Groups[2].Value, found => int.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture));
        Assert.NotEmpty(counted);
        Assert.All(counted, status =>
            Assert.Equal(released.Count(row => row.Contains($",{status.Key},", StringComparison.Ordinal)), status.Value));
    }

    [Fact]
    public void Many_classes_are_cut_short_and_say_so()
    {
        var classes = Enumerable.Range(0, 80).Select(k => $"{{name: c{k}, load: 0.01, size: {{law: exponential, mean: 1}}}}");
        Write($"model: {{classes: [{string.Join(", ", classes)}]}}\nmetrics: [mean_sojourn]");
        string said = Squeezed(_workspace.Run("run", "c.yaml").Errors);
        Assert.Contains("c9 5.000\n\nthese are only the first values", said, StringComparison.Ordinal);
    }

    public void Dispose() => _workspace.Dispose();

    private static string Squeezed(string text) => string.Join(
        '\n', text.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))));

    [GeneratedRegex(@"^([0-9]+) rows? (\w+)", RegexOptions.Multiline)]
    private static partial Regex StatusHeading();

    private void Write(string campaign) => _workspace.Folder.Write("c.yaml", campaign);

    private string Screen(string arguments) => _workspace.OnTerminal(arguments, 80).Output.ReplaceLineEndings("\n");
}
