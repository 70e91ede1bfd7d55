using System.Globalization;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>How long the tool keeps a user waiting, and how well <c>plan</c> foretells it.</summary>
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

        Console.WriteLine();
        table = new Table("Campaign", "Plan takes, s", "Plan says, s", "Run takes, s", "Within a factor of 2");
        const string Grid = "load: {from: 0.1, to: 0.95, count: 18}, w: {from: 0.1, to: 10, count: 21, scale: log}";
        foreach (var (name, campaign) in ((string, string)[])
        [
            ("10 million exact points", Tool.ExactSweep(1e7)),
            ("378 exact points, lognormal", Tool.Sweep(Grid, "", "law: lognormal, scv: 2")),
            ("378 simulated points, exponential", Tool.Sweep(Grid, "methods: [simulation]\nsimulation: {precision: 0.0003}")),
            ("378 simulated points, lognormal", Tool.Sweep(Grid, "methods: [simulation]", "law: lognormal, scv: 2")),
            ("one point, 1e10 jobs", Tool.LongSimulation(1e10)),
        ])
        {
            var plan = tool.With(campaign).Run("plan sweep.yaml");
            string[] words = plan.Output.Split("time: ")[1].Replace("more than", "about", StringComparison.Ordinal).Split(' ');
            double said = double.Parse(words[1], CultureInfo.InvariantCulture) * (words[2] == "s" ? 1 : 60);
            double took = tool.Run("run sweep.yaml --quiet").Seconds;
            table.Row(name, $"{plan.Seconds:0.0}", $"{said:0.0}", $"{took:0.0}", Table.Verdict(Math.Abs(Math.Log2(said / took)) <= 1));
        }
    }
}
