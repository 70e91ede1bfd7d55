using DpsCluster.Queueing.Exact;
using static DpsCluster.Queueing.Tests.Chains.Solving;

namespace DpsCluster.Queueing.Tests.Servers.Exact;

/// <summary>Short ways to build a server's model and to put questions to it.</summary>
internal static class Building
{
    public static MarkovianProcess Bursts { get; } = MarkovianProcess.FromBursts([1, 6], [8, 2]);

    public static MarkovianProcess Fitted { get; } =
        MarkovianProcess.FromMatrices([[-3, 0.2], [0.1, -0.6]], [[2.5, 0.3], [0.1, 0.4]]);

    public static SizeLaw Ragged(double mean) => Hyperexponential.FromMeanAndScv(mean, 3);

    public static SizeLaw Steady(double mean) => Erlang.FromMean(2, mean);

    public static ClassArrivals Open(
        double rate, SizeLaw size, double weight = 1, ArrivalProcess? process = null, BatchLaw? batch = null) =>
        new(new JobClass(rate, size, weight, batch), process);

    public static ClassArrivals Closed(int users, SizeLaw? think, SizeLaw size, double weight = 1) =>
        new(new JobClass(0, size, weight), Population: new Population(users, think));

    public static QueueModel On(Server server, params ClassArrivals[] classes) => ServerModel.Of(server, classes);

    public static Answer[] Ask(this QueueModel model, string method, params Query[] queries) =>
        ModelKinds.Ask(method, model, queries);

    public static double[] Exact(this QueueModel model, params Query[] queries) => Values(model.Ask("exact", queries));

    /// <summary>By the general chain, even where another technique would come first.</summary>
    public static double[] ByChain(this QueueModel model, params Query[] queries)
    {
        var answers = Array.ConvertAll(queries, query => KnownValues.Of(model, query) ?? default);
        new ServerChainSolver().Solve((ServerModel)model, queries, answers, CancellationToken.None);
        return Values(answers);
    }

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

    private static double[] Values(Answer[] answers)
    {
        Assert.All(answers, answer => Assert.True(answer.Status == Status.Ok, answer.ToString()));
        return Array.ConvertAll(answers, answer => answer.Value);
    }
}
