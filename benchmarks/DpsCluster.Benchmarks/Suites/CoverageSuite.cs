using DpsCluster.Queueing;
using DpsCluster.Queueing.Simulation;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>
/// Runs to a precision under the real stopping rule, and counts how often the intervals of ok rows hold the exact value.
/// </summary>
internal static class CoverageSuite
{
    private static readonly Workload[] Laws =
        [Workload.W1 with { Name = "exponential" }, Workload.Deterministic, Workload.Lognormal, Workload.Lomax, Workload.Bursty];

    public static void Run(Options options)
    {
        var table = new Table("Sizes, load", "Rows ok", "Class 1", "Class 2", "Covered", "Mean jobs", "Verdict");
        List<bool> everything = [];
        foreach (var law in Laws)
        {
            foreach (double load in new[] { 0.5, 0.9, 0.99 })
            {
                var cell = law.At(load) with { Name = $"{law.Name}, {load:0.00}" };
                if (options.Includes(cell.Name))
                {
                    everything.AddRange(Study(cell, options, table));
                }
            }
        }

        bool met = Share(everything) is >= 0.93 and <= 0.99;
        table.Row("all", $"{everything.Count}", "", "", Percent(everything), "", Table.Verdict(met));
    }

    private static List<bool> Study(Workload cell, Options options, Table table)
    {
        var exact = new Answer[cell.Queries.Length];
        Methods.Exact.Evaluate(cell.Model, cell.Queries, exact, CancellationToken.None);
        if (!exact.All(answer => answer.Status == Status.Ok))
        {
            throw new BenchmarkException($"{cell.Name} has no exact value to compare with.");
        }

        SimulationRun[] runs =
            [.. ParallelEnumerable.Range(1, options.Seeds).Select(seed => cell.Simulate(options.Precision, 1e9, seed))];
        List<bool>[] classes =
        [
            .. exact.Select((truth, k) => runs.Select(run => run.Estimates[k])
                .Where(estimate => estimate.Status == IntervalStatus.Valid && estimate.Meets(options.Precision))
                .Select(estimate => estimate.Low <= truth.Value && truth.Value <= estimate.High).ToList()),
        ];
        List<bool> rows = [.. classes.SelectMany(covered => covered)];
        string jobs = $"{runs.Average(run => run.Jobs):0.0e0}", verdict = Table.Verdict(Share(rows) >= 0.91);
        table.Row([cell.Name, $"{rows.Count}", .. classes.Select(Percent), Percent(rows), jobs, verdict]);
        return rows;
    }

    private static double Share(List<bool> covered) => (double)covered.Count(held => held) / covered.Count;

    private static string Percent(List<bool> covered) => $"{100 * Share(covered):0.0}%";
}
