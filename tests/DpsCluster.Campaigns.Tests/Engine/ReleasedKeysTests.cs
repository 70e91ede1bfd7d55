using System.Runtime.InteropServices;
using DpsCluster.Queueing;
using DpsCluster.Tests;

namespace DpsCluster.Campaigns.Tests.Engine;

/// <summary>
/// What stored results are keyed on, and what they hold, as release 1.0.0 computed it. tests/stores/released-keys.tsv has a
/// line for each model: its text, its fingerprint and, where the release's simulation of means must be kept, digests of the
/// slices' keys, of their tallies and of the rows. Lines are never changed.
/// </summary>
public class ReleasedKeysTests
{
    private static readonly string[][] Lines =
        [.. File.ReadLines(Repository.PathOf("tests/stores/released-keys.tsv")).Skip(1).Select(line => line.Split('\t'))];

    [Fact]
    public void Models_keep_their_fingerprints() =>
        Assert.All(Lines, line => Assert.Equal(line[1], $"{Typed.Parse($"model: {line[0]}").Model.Build([]).Identify():x32}"));

    [Fact]
    public void Simulated_means_keep_their_slice_keys_their_tallies_and_their_bits()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture == Architecture.X64,
            "another platform's C library may round exp and log differently");
        Assert.All(Lines.Where(line => line.Length > 2), line => Assert.Equal(line[2..], Digests(line[0])));
    }

    [Fact]
    public void Metrics_and_statuses_keep_their_order_and_their_numbers()
    {
        Assert.StartsWith(
            "mean_jobs mean_sojourn blocking flow_throughput jobs_second_moment sojourn_given_size sojourn_given_size_quantile "
            + "jobs_pmf jobs_tail joint_pmf sojourn_tail sojourn_quantile",
            string.Join(' ', Enum.GetValues<Metric>().Select(metric => MetricInfo.Of(metric).Name)),
            StringComparison.Ordinal);
        Assert.Equal(
            "Unsupported Ok Imprecise Unstable Invalid Infeasible Failed",
            string.Join(' ', Enumerable.Range(0, 7).Select(number => (Status)number)));
    }

    private static string[] Digests(string model)
    {
        var run = new InlineRun();
        var rows = InlineRun.Rows(run.Run(
            $"model: {model}\nmetrics: [mean_jobs, mean_sojourn, flow_throughput]\nmethods: [simulation]\n"
            + "simulation: {precision: 0.01, max_jobs: 2e6}"));
        Fingerprint keys = new(), tallies = new(), values = new();
        foreach (var slice in run.Slices)
        {
            keys.AddKey(slice.Key);
            tallies.Add([.. slice.Tally]);
        }

        foreach (var (_, _, row) in rows)
        {
            values.Add(FormattableString.Invariant($"{row.Status} {row.Value:R} {row.Interval.Low:R} {row.Interval.High:R}"));
        }

        return [.. new[] { keys, tallies, values }.Select(digest => $"{(ulong)digest.Value:x16}")];
    }
}
