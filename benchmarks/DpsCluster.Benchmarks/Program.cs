using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DpsCluster.Benchmarks;
using DpsCluster.Benchmarks.Suites;

Suite[] suites =
[
    new("simulation", "jobs a second and efficiency, against the C++ baseline", SimulationSuite.Run),
    new("percentiles", "speed and cost of simulated quantiles, against the baseline", PercentilesSuite.Run),
    new("servers", "jobs a second under each discipline, against the baseline", ServersSuite.Run),
    new("sweep", "the whole cost of a cheap point, against the baseline", SweepSuite.Run),
    new("solvers", "time of one exact point", SolversSuite.Run),
    new("inversion", "cost of exact quantiles, against the baseline", InversionSuite.Run),
    new("digits", "the error estimates of exact percentiles, on random models", InversionSuite.RunStudy, ByDefault: false),
    new("search", "whole-number optima against brute force", SearchSuite.Run, ByDefault: false),
    new("long-search", "one search on two cores, and after a kill", SearchSuite.RunLong, ByDefault: false),
    new("scale", "time and memory of large sweeps and long simulations", ScaleSuite.Run, ByDefault: false),
    new("reuse", "changes to a large sweep, against fresh runs", ScaleSuite.RunReuse, ByDefault: false),
    new("export", "each format of a large sweep, against the build that DPS_OTHER names", ScaleSuite.RunExport, ByDefault: false),
    new("memory", "peak memory of ever longer simulations of servers", ServersSuite.RunMemory, ByDefault: false),
    new("logs", "time and memory of sweeps over large logs, against the baseline", LogsSuite.Run, ByDefault: false),
    new("watch", "what an open page costs a run", WatchSuite.Run, ByDefault: false),
    new("start", "how long each command takes to start", StartSuite.Run, ByDefault: false),
    new("forecast", "the estimates of dps plan, and of the time left", ForecastSuite.Run, ByDefault: false),
    new("cluster", "speed-up on two cores, and one coordinator's capacity", ClusterSuite.Run, ByDefault: false),
    new("widths", "jobs a second at each vector width", WidthsSuite.Run, ByDefault: false),
    new("throughput", "jobs a second, with no baseline", WidthsSuite.RunAtThisWidth, ByDefault: false),
    new("coverage", "how often 95% intervals hold the exact value, on random models", CoverageSuite.Run, ByDefault: false),
];

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
MathNet.Numerics.Control.UseSingleThread();
try
{
    var options = Options.Parse(args, out var names);
    var chosen = names.Count == 0
        ? suites.Where(suite => suite.ByDefault).ToList()
        : names.ConvertAll(name => Array.Find(suites, suite => suite.Name == name) ?? throw new BenchmarkException(Usage(name)));
    int bits = Vector512.IsHardwareAccelerated ? 512 : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;
    Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {bits}-bit vectors");
    foreach (var suite in chosen)
    {
        Console.WriteLine($"\n## {suite.Name}: {suite.Summary}\n");
        suite.Run(options);
    }

    return 0;
}
catch (BenchmarkException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

string Usage(string name) => $"""
    There is no suite '{name}'. Usage: [SUITE...] {Options.Usage}
    {string.Join('\n', suites.Select(s => $"  {s.Name,-12}{s.Summary}{(s.ByDefault ? " (run by default)" : "")}"))}
    """;
