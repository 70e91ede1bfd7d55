namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Gives each distribution to the cheaper of the Markov chain and the inversion, and to the other one if it is then short of six
/// digits. What the inversion does not cover goes to the chain.
/// </summary>
internal sealed class DistributionSolver : IExactSolver<DpsModel>
{
    public void Solve(DpsModel model, ReadOnlySpan<Query> queries, Span<Answer> answers, CancellationToken cancel)
    {
        Query[] asked = [.. queries];
        Answer[] before = [.. answers];
        var open = Enumerable.Range(0, asked.Length).Where(i => before[i].Status == Status.Unsupported)
            .ToLookup(i => InversionSolver.Covers(model, asked[i]));
        List<int> times = [.. open[true].Where(i => asked[i].Metric is Metric.SojournTail or Metric.SojournQuantile)];
        var chainFirst = times.Count > 0 && IsChainCheap(model) ? times : [];
        MarkovChainSolver.Solve(model, [.. open[false], .. chainFirst], asked, answers, _ => 0, cancel);

        Dictionary<int, Answer> inverted = [];
        Dictionary<int, double> digits = [];
        foreach (int i in open[true])
        {
            if (answers[i].Status != Status.Ok)
            {
                var value = InversionSolver.Solve(model, asked[i], cancel);
                var answer = inverted[i] = InversionSolver.ToAnswer(value);
                if (answer.Note is not null && model.HasPhaseTypeSizes && !chainFirst.Contains(i))
                {
                    // To do better, the chain has to miss far less than the probability in question.
                    double probability = asked[i].Metric == Metric.SojournQuantile ? 1 - asked[i].At
                        : value is var (middle, error) ? Math.Abs(middle) + error : 1;
                    digits[i] = (answer.Status == Status.Ok ? 6 : 3) - Math.Log10(probability);
                }
            }
        }

        MarkovChainSolver.Solve(model, [.. digits.Keys], asked, answers, i => digits[i], cancel);
        foreach (var (i, answer) in inverted)
        {
            answers[i] = answers[i].Status == Status.Ok || (answers[i].HasValue && !answer.HasValue) ? answers[i] : answer;
        }
    }

    /// <summary>
    /// Whether a sojourn time's chain, at about its states times its steps, takes less than an inversion's 30 ms or more. For
    /// counts the inversion takes a millisecond, and always goes first.
    /// </summary>
    private static bool IsChainCheap(DpsModel model)
    {
        if (!model.HasPhaseTypeSizes || model.Classes.Sum(one => one.Size.Phases!.Order) > 8)
        {
            return false;
        }

        PhaseType[] laws = [.. model.Classes.Select(one => one.Size.Phases!)];
        var classes = Enumerable.Range(0, laws.Length);
        int phases = laws.Sum(law => law.IsExponential ? 1 : law.Order);
        double batch = classes.Max(k => 1 + classes.Sum(j => model.Companions(k, j)));
        double jobs = 4 + 25 * batch / Math.Min(2, -Math.Log(model.Load));
        double spread = laws.Max(law => law.MeanRemaining().Max()) * laws.Max(law => -law.Generator.ToArray().Min());
        return StateSpace.SizeUpTo(phases, (int)Math.Min(jobs, 1e6)) * phases * 20 * spread / (1 - model.Load) < 2e7;
    }
}
