using DpsCluster.Queueing.Simulation;
using DpsCluster.Tests;
using static DpsCluster.Queueing.Tests.Moments.Asking;

namespace DpsCluster.Queueing.Tests;

/// <summary>Asks every method for every metric of one model of each kind, and holds the manual's table to the answers.</summary>
public class MethodTableTests
{
    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/reference/methods.md"));

    private static readonly (string Letter, Metric[] Metrics, double At)[] Groups =
    [
        ("M", [Metric.MeanJobs, Metric.MeanSojourn], 0),
        ("F", [Metric.FlowThroughput], 0),
        ("G", [Metric.SojournGivenSize, Metric.SojournGivenSizeQuantile], 0.5),
        ("B", [Metric.Blocking], 0),
        ("V", [Metric.JobsSecondMoment], 0),
        ("N", [Metric.JobsPmf, Metric.JobsTail], 1),
        ("J", [Metric.JointPmf], 0),
        ("T", [Metric.SojournTail], 8),
        ("Q", [Metric.SojournQuantile], 0.5),
    ];

    private static readonly SizeLaw Light = Exponential.FromMean(1), Phased = Erlang.FromMean(2, 2), Heavy = Lomax.FromMean(5, 2);

    private static readonly (string Heading, QueueModel Model)[] Unlimited =
    [
        ("Exponential", Dps(Exponential.FromMean(2), weight: 3)),
        ("Exponential, batches", Dps(Exponential.FromMean(2), weight: 3, new FixedBatch(2))),
        ("Phase-type", Dps(Phased, weight: 3)),
        ("Phase-type, batches", Dps(Phased, weight: 3, new FixedBatch(2))),
        ("Any law", Dps(Heavy, weight: 3)),
        ("Any law, batches", Dps(Heavy, weight: 3, new FixedBatch(2))),
        ("Any law, equal weights", Dps(Heavy, weight: 1)),
    ];

    private static readonly (string Heading, QueueModel Model)[] Limited =
    [
        ("Limit, phase-type, batches", Dps(Phased, weight: 3, new FixedBatch(2), limit: 4)),
        ("Limit, any law", Dps(Heavy, weight: 3, limit: 4)),
        ("Limit, any law, equal weights", Dps(Heavy, weight: 1, limit: 4)),
        ("Eager `ps`", Eager(EagerPolicy.ProcessorSharing, Light, admitIdle: 0.5)),
        ("Eager `ps`, `admit_idle`", Eager(EagerPolicy.ProcessorSharing, Light, admitIdle: 1)),
        ("Eager `cd`", Eager(EagerPolicy.CapacityDivision, Light, admitIdle: 0.5)),
        ("Eager `ps`, any law", Eager(EagerPolicy.ProcessorSharing, Heavy, admitIdle: 0.5)),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_table_says_what_the_methods_answer(bool limited)
    {
        var columns = limited ? Limited : Unlimited;
        string[][] rows =
        [
            ["Method", .. columns.Select(column => column.Heading)],
            .. Methods.All.Select(
                method => (string[])[$"`{method.Name}`", .. columns.Select(column => Cell(method, column.Model))])
                .Where(row => row.Skip(1).Any(cell => cell != "–")),
        ];
        var lines = rows.Select(row => $"| {string.Join(" | ", row)} |\n").ToList();
        lines.Insert(1, string.Concat(Enumerable.Repeat("|---", columns.Length + 1)) + "|\n");
        string table = string.Concat(lines);

        Assert.True(Page.Contains($"\n{table}\n", StringComparison.Ordinal), $"docs/reference/methods.md should hold\n{table}");
    }

    [Fact]
    public void Every_metric_is_in_the_key_and_every_method_has_a_section()
    {
        string[] headings = [.. Page.Split('\n').Where(line => line.StartsWith("### ", StringComparison.Ordinal))];

        Assert.Equal(Enum.GetValues<Metric>(), Groups.SelectMany(group => group.Metrics).Order());
        Assert.All(Groups, group => Assert.Contains(
            $"| {group.Letter} | {string.Join(", ", group.Metrics.Select(metric => $"`{MetricInfo.Of(metric).Name}`"))} |",
            Page,
            StringComparison.Ordinal));
        Assert.All(
            Methods.All, method => Assert.Single(headings, line => line.Contains($"`{method.Name}`", StringComparison.Ordinal)));
    }

    private static DpsModel Dps(SizeLaw second, double weight, BatchLaw? batch = null, int? limit = null) =>
        new([Loaded(0.1, Light), Loaded(0.1, second, weight, batch)], limit);

    private static EagerTolerantModel Eager(EagerPolicy policy, SizeLaw size, double admitIdle) =>
        new(policy, limit: 3, admit: 0.5, admitIdle, Loaded(0.2, size), Loaded(0.2, size));

    /// <summary>A group's letter is a capital if both classes have all its metrics, and small if only some are given.</summary>
    private static string Cell(Method method, QueueModel model)
    {
        Query[] queries =
        [
            .. from kind in Groups
               from metric in kind.Metrics
               from jobClass in MetricInfo.Of(metric).PerClass ? new[] { 0, 1 } : [All]
               select new Query(metric, jobClass, kind.At, metric == Metric.JointPmf ? [1, 1] : default),
        ];
        bool[] given = Answered(method, model, queries);
        string letters = string.Concat(Groups.Select(group =>
        {
            bool[] own = [.. given.Where((_, i) => group.Metrics.Contains(queries[i].Metric))];
            return !own.Contains(false) ? group.Letter : own.Contains(true) ? group.Letter.ToLowerInvariant() : "";
        }));
        return !given.Contains(false) ? "all" : letters.Length == 0 ? "–" : letters;
    }

    private static bool[] Answered(Method method, QueueModel model, Query[] queries)
    {
        var answers = new Answer[queries.Length];
        HashSet<int> simulated = [];
        if (method is Formula formula)
        {
            formula.Evaluate(model, queries, answers, CancellationToken.None);
        }
        else
        {
            simulated =
                [.. SimulationMethod.Plan(model, queries, new SimulationSettings(), answers).SelectMany(run => run.QueryIndexes)];
        }

        return [.. answers.Select((answer, i) => answer.HasValue || simulated.Contains(i))];
    }
}
