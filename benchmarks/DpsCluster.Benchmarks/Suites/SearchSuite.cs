using System.Diagnostics;
using DpsCluster.Queueing;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>How often a search finds the optimum, what a second core brings it, and what a kill costs it.</summary>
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

    private static readonly (string Name, string Campaign)[] LongSearches =
    [
        ("p99 by simulation, 1 weight", Searching(
            "a: {from: 0.5, to: 20, scale: log}", "p99('reports'), subject_to: p99('api') <= 25",
            "sweep: {p: [2]}\nmetrics: [p99]\nmethods: [simulation]\nsimulation: {precision: 0.006}")),
        ("means by simulation, 2 weights", Searching(
            "a: {from: 0.5, to: 20, scale: log}, p: {from: 0.5, to: 20, scale: log}",
            "mean_sojourn('reports'), subject_to: [mean_sojourn('api') <= 4, mean_sojourn('pages') <= 12]",
            "methods: [simulation]\nsimulation: {precision: 0.0005}")),
        ("exact p99, 2 whole weights", Searching(
            "a: {from: 1, to: 100, step: 1}, p: {from: 1, to: 100, step: 1}",
            "p99('reports'), subject_to: [p99('api') <= 25, p99('pages') <= 80]",
            "metrics: [p99]")),
    ];

    /// <summary>Counts the searches over whole weights that end ok, and those that brute force beats.</summary>
    public static void Run(Options options)
    {
        var table = new Table("Study", "Searches", "Ok", "Worse", "Combinations", "Mean evaluations", "Most", "Passes");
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

    /// <summary>
    /// Times one search on one core, on two, and on two with a kill half way, whose cost includes the second start-up. With
    /// one worker thread and no pinning, the compiler, the aggregator and the store run on the second core.
    /// </summary>
    public static void RunLong(Options options)
    {
        var table = new Table(
            "One search", "One core, s", "One thread, s", "Two, s", "Over one core", "Over one thread", "A kill, s");
        foreach (var (name, campaign) in LongSearches.Where(row => options.Includes(row.Name)))
        {
            using var tool = new Tool();
            HashSet<string> exports = [];
            double Finish(string command)
            {
                double seconds = tool.Run($"{command} --quiet").Seconds;
                exports.Add(tool.Run("export sweep").Output);
                return exports.Count == 1 ? seconds : throw new BenchmarkException($"{name}: '{command}' gave other results.");
            }

            tool.With(campaign).IsPinned = true;
            double core = Finish("run sweep.yaml --workers 1");
            tool.With(campaign).IsPinned = false;
            double thread = Finish("run sweep.yaml --workers 1");
            tool.With(campaign);
            double two = Finish("run sweep.yaml --workers 2");
            tool.With(campaign);
            var clock = Stopwatch.StartNew();
            var killed = tool.Run("run sweep.yaml --workers 2 --quiet", () => clock.Elapsed.TotalSeconds > two / 2);
            double broken = killed.Seconds + Finish("resume sweep --workers 2");
            table.Row(
                name, $"{core:0.0}", $"{thread:0.0}", $"{two:0.0}", $"{core / two:0.00}×",
                $"{thread / two:0.00}×", $"{broken - two:0.0}");
        }
    }

    private static string Searching(string over, string goal, string rest) => $$"""
        name: sweep
        model:
          load: 0.85
          classes:
            - {name: api, share: 0.6, weight: a, size: {law: exponential, mean: 1} }
            - {name: pages, share: 0.3, weight: p, size: {law: exponential, mean: 2} }
            - {name: reports, share: 0.1, size: {law: exponential, mean: 4} }
        search: {over: { {{over}} }, minimize: {{goal}} }
        {{rest}}
        """;
}
