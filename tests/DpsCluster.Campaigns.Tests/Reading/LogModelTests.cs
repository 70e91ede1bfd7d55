using System.Globalization;
using DpsCluster.Queueing;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Campaigns.Tests.Reading;

public class LogModelTests
{
    private const string Columns = "t,who,s\n", Rows = $"{Columns}0,b,2\n1,a,3\n7,b,1\n";

    /// <summary>Each is the same three jobs: at 0, 1 and 7, with the sojourn times 3, 4 and 1.</summary>
    [Theory]
    [InlineData("time: t, size: s", Rows)]
    [InlineData("time: t, size: s", $"{Columns}107,b,1\n100,b,2\n101,a,3\n")]
    [InlineData("time: t / 1000, size: s", $"{Columns}1700000000000,b,2\n1700000001000,a,3\n1700000007000,b,1")]
    [InlineData(
        "time: t, size: s", $"{Columns}2026-10-25T02:59:59+02:00,b,2\n2026-10-25T02:00:00+01:00,a,3\n2026-10-25 01:00:06Z,b,1")]
    [InlineData("gap: t, size: s", $"{Columns}5,b,2\n1,a,3\n6,b,1\n")]
    [InlineData("time: t, latency: s", $"{Columns}0,b,3\n1,a,4\n7,b,1\n")]
    [InlineData("time: t - s, latency: s", $"{Columns}3,b,3\n5,a,4\n8,b,1\n")]
    [InlineData("time: t, size: s, missing: skip", $"{Rows}9,a")]
    public void A_log_is_the_same_however_it_is_written(string keys, string table)
    {
        var campaign = Load($"model: {{log: {{file: l.csv, class: who, {keys}}}}}", ("l.csv", table));
        Assert.Equal(["a", "b"], campaign.Model.ClassNames);
        Assert.Equal([new(1, 0, 2, 3), new(0, 1, 3, 4), new(1, 7, 1, 1)], JobsOf(campaign));
        Assert.Equal(campaign.Models(), CampaignReader.Parse(campaign.Source).Models());
    }

    [Fact]
    public void Ties_keep_the_file_s_order_and_a_class_s_own_log_replaces_its_rows()
    {
        var campaign = Load(
            """
            model:
              discipline: fcfs
              log: {file: l.csv, time: t, class: who, size: s}
              classes: [{name: B}, {name: a, log: {file: own.csv, time: 1, size: 2}}]
            """,
            ("l.csv", $"{Columns}9,c,1\n2,c,3\n2,a,50\n2,b,1\n"),
            ("own.csv", "3,2\n"));
        Assert.Equal(["B", "a", "c"], campaign.Model.ClassNames);
        Assert.Equal([new(2, 0, 3, 3), new(0, 0, 1, 4), new(1, 1, 2, 5), new(2, 7, 1, 1)], JobsOf(campaign));
    }

    [Theory]
    [InlineData("size: s}", "size: s}, rate: 1", "c.yaml:1:65: a 'log' brings all the jobs")]
    [InlineData("size: s}", "size: s}, classes: [{name: c}]", "c.yaml:1:69: the log has no job of class 'c'.")]
    [InlineData(
        "class: who, size: s}", "size: s}, classes: [{}, {}]", "c.yaml:1:14: the log has no 'class', so it is one class.")]
    [InlineData("size: s", "size: s, latency: s", "c.yaml:1:58: a log has both 'size' and 'latency'.")]
    [InlineData("time: t, ", "", "c.yaml:1:14: the log has no 'time' or 'gap'.")]
    [InlineData("size: s", "size: s, measured_on: {servers: 2}", "c.yaml:1:71: 'measured_on' is for a log of latencies.")]
    [InlineData("size: s", "latency: s, measured_on: {weights: {c: 2}}", "c.yaml:1:85: there is no class 'c'.")]
    [InlineData("l.csv", "cut.csv", "cut.csv:5:")]
    public void A_mistake_is_refused_with_its_place(string written, string instead, string message) => Assert.Contains(
        message,
        Refusal(() => Load(
            "model: {log: {file: l.csv, time: t, class: who, size: s}}".Replace(written, instead, StringComparison.Ordinal),
            ("l.csv", Rows),
            ("cut.csv", $"{Rows}9,a"))));

    [Theory]
    [InlineData("size: s}", false)]
    [InlineData("size: s * 1000}", true)]
    [InlineData("size: s / 1000}", true)]
    [InlineData("size: s * 1000}, load: 0.5", false)]
    [InlineData("latency: s * 1000}", true)]
    public void An_absurd_load_draws_a_warning(string rest, bool warns) => Assert.Equal(
        warns,
        Load($"model: {{log: {{file: l.csv, time: t, {rest}}}", ("l.csv", Rows)).Warnings
            .Any(warning => warning.Contains("units", StringComparison.Ordinal)));

    [Theory]
    [InlineData("time: t / k, latency: s", true)]
    [InlineData("time: t / k, latency: s / k", false)]
    [InlineData("time: t / k, size: s", false)]
    public void An_axis_that_moves_the_times_but_not_the_latencies_draws_a_warning(string columns, bool warns) => Assert.Equal(
        warns,
        Load($"sweep: {{k: [1, 1.2]}}\nmodel: {{log: {{file: l.csv, {columns}}}}}", ("l.csv", Rows)).Warnings
            .Any(warning => warning.Contains("give the model a 'load'", StringComparison.Ordinal)));

    [Fact]
    public void A_stray_timestamp_draws_a_warning_though_the_load_is_set()
    {
        string rows = "t,s\n0,1\n" + string.Concat(Enumerable.Range(1_700_000_000, 99).Select(time => $"{time},1\n"));
        Assert.Contains(
            "one pause of 1.7E+09, after 1 of 100 jobs",
            Assert.Single(Load("model: {load: 0.5, log: {file: l.csv, time: t, size: s}}", ("l.csv", rows)).Warnings));
        Assert.Empty(Load("model: {load: 0.5, log: {file: l.csv, time: t, size: s, where: t > 0}}", ("l.csv", rows)).Warnings);
    }

    [Fact]
    public void A_search_is_done_again_when_its_log_changes()
    {
        const string Fewest = """
            model: {servers: c, log: {file: l.csv, time: t, size: s}}
            search: {over: {c: {from: 1, to: 4, step: 1}}, minimize: c, subject_to: "p99('1') <= 2"}
            """;
        var run = new InlineRun();
        string Cores(string rows) => InlineRun.Rows(run.Run(Load(Fewest, ("l.csv", $"t,s\n{rows}"))))[0].Axes;
        Assert.Equal(("1", "3"), (Cores("0,2\n5,2\n9,2\n"), Cores("0,2\n0.1,2\n0.2,2\n")));
    }

    [Fact]
    public void The_manual_s_check_against_Linux_holds()
    {
        string path = Repository.PathOf("config/examples/linux-groups");
        var measured = File.ReadLines($"{path}.csv").Skip(1).Select(line => line.Split(','))
            .OrderBy(cells => cells[0], StringComparer.Ordinal)
            .Select(cells => (IsGold: cells[1] == "gold", Size: Number(cells[2]), Latency: Number(cells[3]))).ToArray();
        string guide = File.ReadAllText(Repository.PathOf("docs/guides/logs.md"));
        void Holds(string row, double[] latencies)
        {
            double[] gold = [.. latencies.Where((_, i) => measured[i].IsGold).Order()];
            double error = latencies.Select((ms, i) => Math.Abs(ms / measured[i].Latency - 1)).Order()
                .ElementAt(latencies.Length / 2);
            double p99 = gold[(int)Math.Ceiling(0.99 * gold.Length) - 1];
            Assert.Contains(
                FormattableString.Invariant($"| {row} | {gold.Average():0.0} | {p99:#,0} |{error: 0.0%;;''} |"), guide);
        }

        Holds("measured", [.. measured.Select(job => job.Latency)]);
        var campaign = CampaignReader.Load($"{path}.yaml", []);
        Holds("replayed under `gps`", [.. JobsOf(campaign, 0).Select(job => 1000 * job.Sojourn)]);
        Holds("replayed under `dps`", [.. JobsOf(campaign, 1).Select(job => 1000 * job.Sojourn)]);

        var recovered = JobsOf(CampaignReader.Load(Repository.PathOf("tests/cases/logs-latency.yaml"), []));
        Assert.All([true, false], isGold => Assert.Equal(
            1, 1000 * recovered.Where(job => job.Class == 0 == isGold).Sum(job => job.Size)
                / measured.Where(job => job.IsGold == isGold).Sum(job => job.Size), 0.015));

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
    }

    private static JobRecord[] JobsOf(Campaign campaign, long point = 0) =>
        [.. JobRecords.Of((LogModel)campaign.Model.Build(campaign.At(point)), int.MaxValue, 0, CancellationToken.None)];
}
