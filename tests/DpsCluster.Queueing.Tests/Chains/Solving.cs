using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Moments;
using DpsCluster.Queueing.Tests.Simulation.Paths;

namespace DpsCluster.Queueing.Tests.Chains;

/// <summary>Puts questions to one solver at a time, so that solvers can be set against each other.</summary>
internal static class Solving
{
    public const int All = Query.AllClasses, Eager = EagerTolerantModel.EagerIndex, Tolerant = EagerTolerantModel.TolerantIndex;

    public static IExactSolver<DpsModel> Chain { get; } = new MarkovChainSolver();

    public static IExactSolver<DpsModel> Product { get; } = new ProductFormSolver();

    public static SizeLaw Exp(double mean) => Exponential.FromMean(mean);

    public static JobClass Loaded(double load, SizeLaw size, double weight = 1, BatchLaw? batch = null) =>
        Asking.Loaded(load, size, weight, batch);

    public static void Near(double expected, double actual, double relative) => Asking.Near(expected, actual, relative);

    public static void AllNear(IEnumerable<double> expected, IEnumerable<double> actual, double relative) =>
        Assert.All(expected.Zip(actual), pair => Near(pair.First, pair.Second, relative));

    public static Answer[] Answers<TModel>(this IExactSolver<TModel> solver, TModel model, params Query[] queries)
        where TModel : QueueModel, IModelType
    {
        var answers = new Answer[queries.Length];
        solver.Solve(model, queries, answers, CancellationToken.None);
        return answers;
    }

    public static double[] Values<TModel>(this IExactSolver<TModel> solver, TModel model, params Query[] queries)
        where TModel : QueueModel, IModelType =>
        Array.ConvertAll(solver.Answers(model, queries), OkValue);

    public static Answer Reply(string method, QueueModel model, Query query)
    {
        Span<Answer> answer = [default];
        ((Formula)Methods.Find(method)!).Evaluate(model, [query], answer, CancellationToken.None);
        return answer[0];
    }

    public static double By(string method, QueueModel model, Metric metric, int jobClass, double at = 0) =>
        OkValue(Reply(method, model, new Query(metric, jobClass, at)));

    public static double Exactly(QueueModel model, Metric metric, int jobClass, double at = 0) =>
        By("exact", model, metric, jobClass, at);

    public static void IsRefused(Answer answer, string reason)
    {
        Assert.Equal(Status.Unsupported, answer.Status);
        Assert.Contains(reason, answer.Note, StringComparison.Ordinal);
    }

    public static DpsModel WithLimit(this DpsModel model, int? limit) => model.JointBatches.IsEmpty
        ? new DpsModel(model.Classes, limit)
        : DpsModel.WithJointBatches([.. model.Classes.Select(given => (given.Size, given.Weight))], model.JointBatches, limit);

    /// <summary>The exact answers must lie within four standard errors of a simulation to 2%.</summary>
    public static void SimulationAgrees(QueueModel model, params Query[] queries) =>
        PathRuns.Agrees(model, 0.02, [.. queries.Select(query => (query, OkValue(Reply("exact", model, query))))]);

    private static double OkValue(Answer answer)
    {
        Assert.True(answer.Status == Status.Ok && double.IsFinite(answer.Value), answer.ToString());
        return answer.Value;
    }
}
