namespace DpsCluster.Queueing.Tests;

/// <summary>Short ways to put queries to a formula, and to check its answers.</summary>
internal static class Asking
{
    public const int All = Query.AllClasses, Eager = EagerTolerantModel.EagerIndex, Tolerant = EagerTolerantModel.TolerantIndex;

    public static Answer[] Ask(this QueueModel model, string method, params Query[] queries)
    {
        var answers = new Answer[queries.Length];
        ((Formula)Methods.Find(method)!).Evaluate(model, queries, answers, CancellationToken.None);
        return answers;
    }

    public static Answer Reply(this QueueModel model, string method, Query query) => model.Ask(method, query)[0];

    public static double OkValue(Answer answer)
    {
        Assert.True(answer.Status == Status.Ok && double.IsFinite(answer.Value), answer.ToString());
        return answer.Value;
    }

    /// <summary>A value whose status must be ok.</summary>
    public static double Value(this QueueModel model, string method, Query query) => OkValue(model.Reply(method, query));

    public static double Value(this QueueModel model, string method, Metric metric, int jobClass, double at = 0) =>
        model.Value(method, new Query(metric, jobClass, at));

    public static double Exact(this QueueModel model, Metric metric, int jobClass, double at = 0) =>
        model.Value("exact", metric, jobClass, at);

    public static double[] ExactValues(this QueueModel model, params Query[] queries) =>
        Array.ConvertAll(model.Ask("exact", queries), OkValue);

    /// <summary>For each class, its mean sojourn time, and that of a job of half and of three times its mean size.</summary>
    public static Query[] Sojourns(this QueueModel model) =>
    [
        .. model.Classes.SelectMany((jobClass, k) => new Query[]
        {
            new(Metric.MeanSojourn, k),
            new(Metric.SojournGivenSize, k, jobClass.Size.Mean / 2),
            new(Metric.SojournGivenSize, k, jobClass.Size.Mean * 3),
        }),
    ];

    public static Query[] Each(this QueueModel model, Metric metric, double at = 0) =>
        [.. model.Classes.Select((_, k) => new Query(metric, k, at))];

    /// <summary>The largest relative error against the exact values.</summary>
    public static double WorstError(this QueueModel model, string method, Query[] queries) =>
        model.Ask(method, queries).Zip(model.Ask("exact", queries), (approximate, exact) =>
        {
            Assert.True(approximate.HasValue && exact.HasValue, $"{approximate} beside {exact}");
            return Math.Abs(approximate.Value / exact.Value - 1);
        }).Max();

    public static void Near(double expected, double actual, double relative) =>
        Assert.True(
            Math.Abs(actual - expected) <= relative * Math.Abs(expected),
            $"expected {expected:R}, got {actual:R}: off by {actual / expected - 1:G3}, more than {relative}");

    public static void Refused(this QueueModel model, string method, Query query, string reason) =>
        IsRefused(model.Reply(method, query), reason);

    public static void IsRefused(Answer answer, string reason)
    {
        Assert.Equal(Status.Unsupported, answer.Status);
        Assert.Contains(reason, answer.Note, StringComparison.Ordinal);
    }

    public static void AllNear(IEnumerable<double> expected, IEnumerable<double> actual, double relative) =>
        Assert.All(expected.Zip(actual), pair => Near(pair.First, pair.Second, relative));

    /// <summary>Some metrics for each class, and for all classes together where they have such a row.</summary>
    public static Query[] Rows(this QueueModel model, double at, params Metric[] metrics) =>
    [
        .. from metric in metrics
           from jobClass in Enumerable.Range(0, model.Classes.Length).Concat(MetricInfo.Of(metric).Overall ? [All] : [])
           select new Query(metric, jobClass, MetricInfo.Of(metric).At == AtKind.None ? 0 : at),
    ];

    public static void Agree(Query[] queries, IEnumerable<double> expected, double[] actual, double relative) => Assert.All(
        queries.Zip(expected, actual),
        row => Assert.True(
            Math.Abs(row.Third - row.Second) <= relative * row.Second, $"{row.First}: {row.Third:R}, not {row.Second:R}"));
}
