using DpsCluster.Queueing;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>
/// The CPU time of <c>exact</c> for one point. The model is built anew each time, so that no law keeps earlier work.
/// </summary>
internal static class SolversSuite
{
    private static readonly (string Name, Func<DpsModel> Build, bool GivenSize)[] Cases =
    [
        ("200 phases: 2 Erlang-100 classes", () => Classes(2, k => Erlang.FromMean(100, k)), false),
        ("200 phases: 20 Erlang-10 classes", () => Classes(20, k => Erlang.FromMean(10, k)), false),
        ("200 phases: 2 dense laws", () => Classes(2, k => Dense(100, k)), false),
        ("200 phases: 200 exponential classes", () => Classes(200, k => Exponential.FromMean(k)), false),
        ("any law: deterministic", () => BesideBatches(Deterministic.FromMean(2)), true),
        ("any law: uniform", () => BesideBatches(Uniform.FromBounds(1, 3)), true),
        ("any law: gamma", () => BesideBatches(Gamma.FromMeanAndScv(2, 0.4)), true),
        ("any law: lognormal", () => BesideBatches(Lognormal.FromMeanAndScv(2, 1)), true),
        ("any law: Weibull", () => BesideBatches(Weibull.FromMean(0.8, 2)), true),
        ("any law: bounded Pareto", () => BesideBatches(BoundedPareto.FromBounds(1.5, 1, 30)), true),
        ("any law: empirical", () => BesideBatches(Empirical.FromValues([0.5, 0.5, 1, 2, 6])), true),
        ("any law: Lomax of shape 1.8, load 0.9", () => Classes(2, k => Lomax.FromMean(1.8, k * k)), false),
    ];

    public static void Run(Options options)
    {
        var table = new Table("Model", "First, ms", "Best, ms");
        foreach (var (name, build, givenSize) in Cases.Where(row => options.Includes(row.Name)))
        {
            void Point() => Solve(name, build(), givenSize);
            double[] seconds = [.. Enumerable.Range(0, 1 + options.Rounds).Select(_ => Measure.CpuSeconds(Point))];
            table.Row(name, $"{1000 * seconds[0]:0.0}", $"{1000 * seconds.Min():0.0}");
        }
    }

    private static void Solve(string name, DpsModel model, bool givenSize)
    {
        Query[] queries = [.. model.Classes.Select((_, k) => new Query(Metric.MeanSojourn, k))];
        queries =
            givenSize ? [.. queries, .. queries.Select(query => new Query(Metric.SojournGivenSize, query.Class, 4))] : queries;
        var answers = new Answer[queries.Length];
        Methods.ExactFormula.Evaluate(model, queries, answers, CancellationToken.None);
        if (!answers.All(answer => answer.Status == Status.Ok))
        {
            throw new BenchmarkException($"{name} was not solved: {answers.First(answer => answer.Status != Status.Ok).Note}");
        }
    }

    /// <summary>Classes 1, 2, … of that weight, with equal shares of a load of 0.9.</summary>
    private static DpsModel Classes(int count, Func<int, SizeLaw> law) =>
        new([.. Enumerable.Range(1, count).Select(law).Select((size, k) => new JobClass(0.9 / count / size.Mean, size, k + 1))]);

    private static DpsModel BesideBatches(SizeLaw size) =>
        new([new(0.4 / size.Mean, size), new(0.3, Deterministic.FromMean(1), 3, new FixedBatch(3))]);

    /// <summary>A law in which every phase leads to every other.</summary>
    private static GeneralPhaseType Dense(int phases, int seed)
    {
        var random = new Random(seed);
        double[][] generator = [.. new int[phases].Select(_ => Array.ConvertAll(new int[phases], _ => random.NextDouble()))];
        foreach (var (i, row) in generator.Index())
        {
            row[i] = -row.Sum();
        }

        return GeneralPhaseType.FromGenerator([.. Enumerable.Repeat(1.0 / phases, phases)], generator);
    }
}
