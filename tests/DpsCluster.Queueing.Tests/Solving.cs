using DpsCluster.Queueing.Exact;
using DpsCluster.Queueing.Tests.Simulation.Paths;

namespace DpsCluster.Queueing.Tests;

/// <summary>Puts questions to one solver at a time, so that solvers can be set against each other.</summary>
internal static class Solving
{
    public static IExactSolver<DpsModel> Chain { get; } = new ChainAlone();

    public static IExactSolver<DpsModel> Product { get; } = new ProductFormSolver();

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

    /// <summary>The exact answers must lie within four standard errors of a simulation to 2%.</summary>
    public static void SimulationAgrees(QueueModel model, params Query[] queries) =>
        PathRuns.Agrees(model, 0.02, [.. queries.Select(query => (query, OkValue(model.Reply("exact", query))))]);

    /// <summary>By the general chain, even where another technique would come first.</summary>
    public static double[] ByChain(this QueueModel model, params Query[] queries)
    {
        var answers = Array.ConvertAll(queries, query => KnownValues.Of(model, query) ?? default);
        new ServerChainSolver().Solve((ServerModel)model, queries, answers, CancellationToken.None);
        return Array.ConvertAll(answers, OkValue);
    }

    private sealed class ChainAlone : IExactSolver<DpsModel>
    {
        public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel) =>
            MarkovChainSolver.Solve(model, [.. Enumerable.Range(0, queries.Length)], [.. queries], answers, _ => 0, cancel);
    }
}
