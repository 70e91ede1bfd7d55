namespace DpsCluster.Benchmarks.Suites;

/// <summary>How long the tool keeps a user waiting.</summary>
internal static class StartSuite
{
    public static void Run(Options options)
    {
        using var tool = new Tool();
        string point = Tool.Sweep("load: [0.9], w: [3]", "");
        var table = new Table("Command", "Seconds");
        foreach (var (name, campaign, command) in ((string, string, string)[])
        [
            ("dps --help", point, "--help"),
            ("dps plan, one point", point, "plan sweep.yaml"),
            ("dps plan, a billion points", Tool.ExactSweep(1e9), "plan sweep.yaml"),
            ("dps solve, one point", point, "solve sweep.yaml"),
            ("dps run, one point", point, "run sweep.yaml"),
        ])
        {
            table.Row(name, $"{Enumerable.Range(0, options.Rounds).Min(_ => tool.With(campaign).Run(command).Seconds):0.00}");
        }
    }
}
