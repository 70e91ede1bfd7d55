using DpsCluster.Queueing.Simulation;
using DpsCluster.Tests;

namespace DpsCluster.Queueing.Tests;

/// <summary>Asks every method for every metric of one model of each kind, and checks the manual's tables against it.</summary>
public class MethodTableTests
{
    private const string Nothing = "nothing";

    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/reference/methods.md"));

    private static readonly (string Name, Metric[] Metrics)[] Groups =
    [
        ("means", [Metric.MeanJobs, Metric.MeanSojourn, Metric.FlowThroughput]),
        ("times by size", [Metric.SojournGivenSize, Metric.SojournGivenSizeQuantile]),
        ("throughput", [Metric.Throughput, Metric.Blocking]),
        ("counts", [Metric.JobsSecondMoment, Metric.JobsPmf, Metric.JobsTail, Metric.JointPmf]),
        ("percentiles", [Metric.SojournTail, Metric.SojournQuantile]),
        ("slowdown", [Metric.MeanSlowdown]),
    ];

    private static readonly (string Name, QueueModel Model)[] OneServer = [.. ModelKinds.Plain, .. ModelKinds.Eager];

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_table_says_what_exact_gives_on_one_shared_server() =>
        PageHolds(["Model", "`exact` gives"], OneServer.Select(kind => new[] { kind.Name, Cell("exact", kind.Model) }));

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_table_says_what_is_given_for_other_servers_and_arrivals() => PageHolds(
        ["Model", "`exact` gives", "`poisson` gives", "`pooled` gives"],
        from kind in ModelKinds.Servers
        let exact = Cell("exact", kind.Model)
        let others = new[] { Cell("poisson", kind.Model), Cell("pooled", kind.Model) }
        select (string[])[kind.Name, exact, .. others.Select(cell => cell == exact ? "the same" : cell)]);

    [Fact]
    public void The_table_says_what_the_other_formulas_give() => PageHolds(
        ["Method", "Gives", "For"],
        from method in Methods.All.OfType<Formula>().Select(formula => formula.Name).Except(["exact", "poisson", "pooled"])
        from alike in OneServer.Concat(ModelKinds.Servers).GroupBy(kind => Cell(method, kind.Model), kind => kind.Name)
        where alike.Key != Nothing
        let isEveryUnlimited =
            alike.SequenceEqual(ModelKinds.Plain.Where(kind => kind.Model is DpsModel { Limit: null }).Select(kind => kind.Name))
        select new[] { $"`{method}`", alike.Key, isEveryUnlimited ? "all with no `limit`" : string.Join("; ", alike) });

    [Fact]
    public void Simulation_covers_every_model_and_metric() => Assert.All(OneServer.Concat(ModelKinds.Servers), kind =>
    {
        var answers = new Answer[ModelKinds.Queries.Length];
        var runs = SimulationMethod.Plan(kind.Model, ModelKinds.Queries, new SimulationSettings(), answers);
        HashSet<int> simulated = [.. runs.SelectMany(run => run.QueryIndexes)];

        Assert.DoesNotContain(answers.Index(), answer => !IsGiven(answer.Item) && !simulated.Contains(answer.Index));
    });

    [Fact]
    public void Every_metric_is_in_the_key_and_every_method_has_a_section()
    {
        string[] headings = [.. Page.Split('\n').Where(line => line.StartsWith("### ", StringComparison.Ordinal))];

        Assert.Equal(Enum.GetValues<Metric>(), Groups.SelectMany(group => group.Metrics).Append(Metric.SlowdownQuantile).Order());
        PageHolds(
            ["Group", "Metrics"],
            Groups.Select(
                group => new[] { group.Name, string.Join(", ", group.Metrics.Select(m => $"`{MetricInfo.Of(m).Name}`")) }));
        Assert.All(
            Methods.All, method => Assert.Single(headings, line => line.Contains($"`{method.Name}`", StringComparison.Ordinal)));
    }

    private static void PageHolds(string[] headings, IEnumerable<string[]> rows)
    {
        static string Line(string[] cells) => $"| {string.Join(" | ", cells)} |\n";
        string table = $"{Line(headings)}{string.Concat(headings.Select(_ => "|---"))}|\n{string.Concat(rows.Select(Line))}";

        Assert.True(Page.Contains($"\n{table}\n", StringComparison.Ordinal), $"docs/reference/methods.md should hold\n{table}");
    }

    /// <summary>That a value is infinite is an answer too.</summary>
    private static bool IsGiven(Answer answer) =>
        answer.HasValue || answer.Note?.Contains("the value is infinite", StringComparison.Ordinal) == true;

    private static string Cell(string method, QueueModel model)
    {
        var given = ModelKinds.Queries.Zip(model.Ask(method, ModelKinds.Queries))
            .ToLookup(row => row.First.Metric, row => IsGiven(row.Second));
        bool isInverted = model is DpsModel { Limit: null } && method is "exact" or "poisson" or "pooled" or "heavy_traffic";
        Assert.True(method is "poisson" or "pooled" || given[Metric.SlowdownQuantile].All(isGiven => isGiven == isInverted));
        var groups = Array.ConvertAll(Groups, group => (group.Name, Given: group.Metrics.SelectMany(m => given[m]).ToArray()));
        string[] lacking = [.. groups.Where(group => group.Given.Contains(false)).Select(group => group.Name)];
        string[] names =
        [
            .. groups.Where(group => group.Given.Contains(true))
                .Select(group => lacking.Contains(group.Name) ? $"{group.Name} (in part)" : group.Name),
        ];
        return lacking.Length == 0 ? "all"
            : lacking.Length == 1 && names.Length < groups.Length ? $"all but {lacking[0]}"
            : names.Length == 0 ? Nothing
            : string.Join(", ", names);
    }
}
