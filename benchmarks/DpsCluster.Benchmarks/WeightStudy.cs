using System.Collections.Immutable;
using DpsCluster.Campaigns;
using DpsCluster.Queueing;
using static System.FormattableString;

namespace DpsCluster.Benchmarks;

/// <summary>
/// Random searches for whole weights, checked against brute force. The first class's metric is made best, while each other
/// class stays within a slack of its value at a random point of small weights. The tests share this file.
/// </summary>
/// <param name="Most">Each searched weight runs from 1 to this.</param>
internal sealed record WeightStudy(int Axes, int Most = 20)
{
    public double Slack { get; init; } = 0.03;

    /// <summary>The largest weight of the point that sets the constraints.</summary>
    public int Small { get; init; } = 5;

    public string Metric { get; init; } = "mean_sojourn";

    /// <summary>Whether classes also have Erlang or hyperexponential sizes, and batches.</summary>
    public bool IsVaried { get; init; }

    public double Combinations => Math.Pow(Most, Axes);

    /// <summary>Throughput is maximised, above lower bounds.</summary>
    private int Sign => Metric == "flow_throughput" ? -1 : 1;

    /// <param name="Loss">The objective's relative excess over brute force's; infinite if the point is not feasible.</param>
    public sealed record Result(string Text, SearchOutcome Outcome, double Loss, int Evaluations)
    {
        public bool IsWorse => Loss > 1e-9;
    }

    /// <summary>Draws one model, and some searches on it. The first class's weight is 1, 10, or one of those searched.</summary>
    public List<Result> Run(int seed, int searches = 1)
    {
        var random = new Random(seed);
        int? first = random.Next(3) switch { 0 => 1, 1 => 10, _ => null };
        int classes = first is null ? Axes : Axes + 1;
        string model = DrawModel(random, classes, first);
        var blank = Parse($"{model}  minimize: w0");
        var queries = blank.Queries.Resolve(new double[Axes], out _).Where(query => !query.IsOverall).ToArray();
        double[][] table = [.. Enumerable.Range(0, (int)Combinations).Select(index =>
            Costs([.. Enumerable.Range(0, Axes).Select(i => 1.0 + index / (int)Math.Pow(Most, i) % Most)]))];
        return [.. Enumerable.Range(0, searches).Select(_ =>
        {
            double[] limits = [.. Costs([.. Enumerable.Range(0, Axes).Select(_ => 1.0 + random.Next(Small))])
                .Select(cost => cost + Slack * Math.Abs(cost))];
            string text = $"{model}  {(Sign > 0 ? "minimize" : "maximize")}: {Metric}('c0')\n  subject_to:\n" + string.Concat(
                Enumerable.Range(1, classes - 1).Select(k =>
                    Invariant($"    - {Metric}('c{k}') {(Sign > 0 ? "<=" : ">=")} {Sign * limits[k]}\n")));
            var campaign = Parse(text);
            var problem = new Problem(campaign, campaign.Search!.Goal, CancellationToken.None);
            double[] found = new double[Axes];
            var outcome = campaign.Search.Optimise(problem, found);
            double least = table.Min(Objective), reached = found[0] > 0 ? Objective(Costs(found)) : double.PositiveInfinity;
            return new Result(text, outcome, reached == least ? 0 : (reached - least) / Math.Abs(least), problem.Evaluations);

            double Objective(double[] costs) =>
                Enumerable.Range(1, classes - 1).All(k => costs[k] <= limits[k]) ? costs[0] : double.PositiveInfinity;
        })];

        double[] Costs(double[] weights)
        {
            var answers = new Answer[classes];
            Methods.ExactFormula.Evaluate(blank.Model.Build(weights), queries, answers, CancellationToken.None);
            return Array.ConvertAll(answers, answer => Sign * answer.Value);
        }
    }

    private static Campaign Parse(string text) => CampaignReader.Parse(
        new CampaignSource("study.yaml", text, [], ImmutableSortedDictionary<string, byte[]>.Empty));

    /// <summary>A campaign that lacks only its search's objective and constraints.</summary>
    private string DrawModel(Random random, int classes, int? first)
    {
        double[] shares = [.. Enumerable.Range(0, classes).Select(_ => 0.2 + random.NextDouble())];
        double load = 0.5 + 0.45 * random.NextDouble();
        var lines = shares.Select((share, k) =>
        {
            string weight = first is null ? $"w{k}" : k == 0 ? $"{first}" : $"w{k - 1}";
            string law = (IsVaried ? random.Next(3) : 0) switch
            {
                0 => "exponential",
                1 => "erlang, phases: 2",
                _ => "hyperexponential, scv: 5",
            };
            string batch = IsVaried && random.Next(2) == 0 ? $", batch: {{law: geometric, mean: {2 + random.Next(6)}}}" : "";
            string size = Invariant($"size: {{law: {law}, mean: {Math.Pow(10, 1.5 * random.NextDouble() - 0.5):G3}}}");
            return Invariant($"    - {{name: c{k}, load: {load * share / shares.Sum():G3}, weight: {weight}, {size}{batch}}}\n");
        });
        string over = string.Concat(Enumerable.Range(0, Axes).Select(i => $"    w{i}: {{from: 1, to: {Most}, step: 1}}\n"));
        return $"model:\n  classes:\n{string.Concat(lines)}metrics: [{Metric}]\nsearch:\n  over:\n{over}";
    }
}
