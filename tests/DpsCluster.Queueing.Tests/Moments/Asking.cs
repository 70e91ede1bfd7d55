namespace DpsCluster.Queueing.Tests.Moments;

/// <summary>Short ways to put one question to a formula.</summary>
internal static class Asking
{
    public const int All = Query.AllClasses;

    public static Answer[] Ask(this DpsModel model, string method, params Query[] queries)
    {
        var answers = new Answer[queries.Length];
        ((Formula)Methods.Find(method)!).Evaluate(model, queries, answers, CancellationToken.None);
        return answers;
    }

    /// <summary>A value whose status must be ok.</summary>
    public static double Value(this DpsModel model, string method, Query query)
    {
        var answer = model.Ask(method, query)[0];
        Assert.True(answer.Status == Status.Ok, $"{method} {query}: {answer}");
        return answer.Value;
    }

    public static double Value(this DpsModel model, string method, Metric metric, int jobClass, double at = 0) =>
        model.Value(method, new Query(metric, jobClass, at));

    public static double Exact(this DpsModel model, Metric metric, int jobClass, double at = 0) =>
        model.Value("exact", metric, jobClass, at);

    /// <summary>For each class, its mean sojourn time, and that of a job of half and of three times its mean size.</summary>
    public static Query[] Sojourns(this DpsModel model) =>
    [
        .. model.Classes.SelectMany((jobClass, k) => new Query[]
        {
            new(Metric.MeanSojourn, k),
            new(Metric.SojournGivenSize, k, jobClass.Size.Mean / 2),
            new(Metric.SojournGivenSize, k, jobClass.Size.Mean * 3),
        }),
    ];

    public static Query[] Each(this DpsModel model, Metric metric) => [.. model.Classes.Select((_, k) => new Query(metric, k))];

    /// <summary>The largest relative error against the exact values.</summary>
    public static double WorstError(this DpsModel model, string method, Query[] queries) =>
        model.Ask(method, queries).Zip(model.Ask("exact", queries), (approximate, exact) =>
        {
            Assert.True(approximate.HasValue && exact.HasValue, $"{approximate} beside {exact}");
            return Math.Abs(approximate.Value / exact.Value - 1);
        }).Max();

    public static JobClass Loaded(double load, SizeLaw size, double weight = 1, BatchLaw? batch = null) =>
        new(load / size.Mean, size, weight, batch);

    public static void Near(double expected, double actual, double relative) =>
        Assert.True(
            Math.Abs(actual - expected) <= relative * Math.Abs(expected),
            $"expected {expected:R}, got {actual:R}: off by {actual / expected - 1:G3}, more than {relative}");

    public static void Refused(this DpsModel model, string method, Query query, string reason)
    {
        var answer = model.Ask(method, query)[0];
        Assert.Equal(Status.Unsupported, answer.Status);
        Assert.Contains(reason, answer.Note, StringComparison.Ordinal);
    }
}
