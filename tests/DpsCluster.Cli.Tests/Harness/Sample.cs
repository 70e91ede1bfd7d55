using System.Globalization;
using DpsCluster.Actors;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// The campaign that the tests of failure run: a few core seconds of exact and simulated points, unstable ones among them,
/// with short simulations and long, shared ones, and a trace too large for one network frame.
/// </summary>
internal static class Sample
{
    public const string Name = "sample", File = "sample.yaml";

    public const int Points = 48;

    private static readonly Lazy<string> Unbroken = new(() =>
    {
        using var workspace = new Workspace();
        WriteTo(workspace);
        workspace.Run("run", File, "--workers", "2");
        return workspace.Run("export", Name).Output;
    });

    /// <summary>The export of an unbroken run on one machine.</summary>
    public static string Expected => Unbroken.Value;

    public static void WriteTo(Workspace workspace)
    {
        var random = new Random(1);
        workspace.Folder.Write("sizes.csv", "bytes\n" + string.Concat(
            Enumerable.Range(0, 60_000)
                .Select(_ => string.Create(CultureInfo.InvariantCulture, $"{1000 * random.Next(1, 4)}\n"))));
        workspace.Folder.Write(File, """
            sweep:
              w: [0.5, 1, 2, 3, 4, 8]
              sizes:
                exponential: {law: exponential, mean: 2}
                trace: {law: empirical, file: sizes.csv, column: bytes, scale: 0.001}
              load: [0.3, 0.7, 0.85, 1]
            model:
              type: dps
              load: load
              classes:
                - {name: web, share: 0.4, size: sizes}
                - {name: api, share: 0.6, weight: w, size: {law: exponential, mean: 1}}
            methods: [interpolation, simulation]
            simulation: {precision: 0.0012}
            """);
    }

    public static void DeleteFrom(Workspace workspace)
    {
        System.IO.File.Delete(workspace.Folder[File]);
        System.IO.File.Delete(workspace.Folder["sizes.csv"]);
    }

    /// <summary>A measure of progress that grows with every stored item.</summary>
    public static long Work(CampaignStatus status) => status.Nodes.Sum(node => node.Work.Points + node.Work.Slices);
}
