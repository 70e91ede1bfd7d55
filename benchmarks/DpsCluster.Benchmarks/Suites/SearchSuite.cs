using DpsCluster.Queueing;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>Counts the searches over whole weights that end ok, and those that brute force beats.</summary>
internal static class SearchSuite
{
    /// <summary>The search's constants were chosen on seeds below this.</summary>
    private const int FirstSeed = 10_000;

    private static readonly (string Name, WeightStudy Study, int Models, int SearchesEach)[] Studies =
    [
        ("3 weights to 20", new(3), 200, 1),
        ("4 weights to 20", new(4), 20, 1),
        ("2 weights to 300, slack 1%", new(2, 300) { Slack = 0.01, Small = 30 }, 20, 10),
        ("3 weights to 20, batches, slack 0.2%", new(3) { Slack = 0.002, Small = 20, IsVaried = true }, 20, 10),
        ("3 weights to 30, batches, most throughput", new(3, 30) { Metric = "flow_throughput", IsVaried = true }, 20, 10),
        ("3 weights to 20, second moments", new(3) { Metric = "jobs_second_moment" }, 20, 10),
        ("3 weights to 100", new(3, 100) { Small = 10 }, 10, 10),
        ("5 weights to 15", new(5, 15), 10, 5),
        ("6 weights to 10", new(6, 10), 10, 5),
    ];

    public static void Run(Options options)
    {
        var table = new Table("Study", "Searches", "Ok", "Worse", "Combinations", "Mean evaluations", "Most", "Verdict");
        foreach (var (name, study, models, searches) in Studies.Where(row => options.Includes(row.Name)))
        {
            var results = Enumerable.Range(FirstSeed, models).SelectMany(seed => study.Run(seed, searches)).ToList();
            int ok = results.Count(result => result.Outcome.Status == Status.Ok), worse = results.Count(result => result.IsWorse);
            int most = results.Max(result => result.Evaluations);
            table.Row(
                name, $"{results.Count}", $"{ok}", $"{worse}", $"{study.Combinations:N0}",
                $"{results.Average(result => result.Evaluations):N0}", $"{most:N0}",
                Table.Verdict(ok == results.Count && worse == 0 && most < study.Combinations / 10));
        }
    }
}
