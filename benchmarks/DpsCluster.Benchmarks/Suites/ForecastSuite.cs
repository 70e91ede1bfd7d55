using System.Globalization;
using System.Text.RegularExpressions;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>How well <c>plan</c> foretells a run, and the run itself its time left once a tenth of it has passed.</summary>
internal static partial class ForecastSuite
{
    private const string Fine = "load: {from: 0.1, to: 0.95, count: 18}, w: {from: 0.1, to: 10, count: 21, scale: log}";
    private const string Coarse = "load: {from: 0.15, to: 0.95, count: 9}, w: {from: 0.1, to: 10, count: 7, scale: log}";
    private const string LoadLast = "w: [1, 2, 4, 8], load: {from: 0.3, to: 0.95, count: 10}";
    private const string Simulated = "methods: [simulation]\n", Lognormal = "law: lognormal, scv: 4";

    /// <summary>The last seconds of a run are spent in closing it.</summary>
    private const double ShortestJudged = 3;

    public static void Run(Options options)
    {
        using var tool = new Tool();
        var table = new Table("Campaign", "Plan takes, s", "Plan says, s", "Run takes, s", "Time left over true", "Within 2");
        foreach (var (name, campaign) in Campaigns().Where(entry => options.Includes(entry.Name)))
        {
            var plan = tool.With(campaign).Run("plan sweep.yaml");
            double said = Seconds(Duration().Match(plan.Output.Split("time: ")[1]));
            var run = tool.Run("run sweep.yaml");
            double[] ratios =
            [
                .. from line in run.Said
                   where line.Seconds >= run.Seconds / 10 && run.Seconds - line.Seconds >= ShortestJudged
                   where line.Line.EndsWith(" left", StringComparison.Ordinal)
                   select Seconds(Duration().Match(line.Line)) / (run.Seconds - line.Seconds),
            ];
            table.Row(
                name,
                $"{plan.Seconds:0.0}",
                $"{said:0.0}",
                $"{run.Seconds:0.0}",
                ratios.Length > 0 ? $"{ratios.Min():0.00} to {ratios.Max():0.00}" : "",
                Table.Verdict(ratios.Append(said / run.Seconds).All(ratio => ratio is >= 0.5 and <= 2)));
        }
    }

    private static (string Name, string Campaign)[] Campaigns() =>
    [
        ("10 million exact points", Tool.ExactSweep(1e7)),
        ("378 exact points, lognormal", Tool.Sweep(Fine, "", "law: lognormal, scv: 2")),
        ("378 simulated means, exponential", Tool.Sweep(Fine, Simulated + "simulation: {precision: 0.0003}")),
        ("378 simulated means, lognormal", Tool.Sweep(Fine, Simulated, "law: lognormal, scv: 2")),
        ("one point, 1e10 jobs", Tool.LongSimulation(1e10)),
        ("63 simulated p99s, lognormal", Tool.Sweep(Coarse, Simulated + "metrics: [{sojourn_quantile: 0.99}]", Lognormal)),
        ("63 simulated tails, lognormal", Tool.Sweep(Coarse, Simulated + "metrics: [{sojourn_tail: 20}]", Lognormal)),
        ("40 simulated quantiles and tails, exponential",
            Tool.Sweep(LoadLast, Simulated + "metrics: [{sojourn_quantile: [0.5, 0.999]}, {sojourn_tail: 5}]")),
    ];

    private static double Seconds(Match duration) =>
        double.Parse(duration.Groups[1].Value, CultureInfo.InvariantCulture) * (duration.Groups[2].Value == "s" ? 1 : 60);

    [GeneratedRegex(@"([\d.]+) (s|min)\b")]
    private static partial Regex Duration();
}
