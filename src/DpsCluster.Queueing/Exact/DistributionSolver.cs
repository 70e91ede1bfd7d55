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
        var found = new Answer[asked.Length];
        answers.CopyTo(found);
        var open = Enumerable.Range(0, asked.Length).Where(i => found[i].Status == Status.Unsupported)
            .ToLookup(i => InversionSolver.Covers(model, asked[i]));
        bool isChainCheap = open[true].Any() && IsChainCheap(model);
        List<int> first = [.. open[true].Where(i => isChainCheap && asked[i].Metric is Metric.SojournTail or Metric.SojournQuantile)];
        MarkovChainSolver.Solve(model, [.. open[false], .. first], asked, found, _ => 0, cancel);

        // The chain has to miss less than a millionth of a probability to do better, or a thousandth if the inversion has no value.
        Dictionary<int, double> digits = [];
        var inverted = open[true].Where(i => found[i].Status != Status.Ok).ToDictionary(i => i, i =>
        {
            var value = InversionSolver.Solve(model, asked[i], cancel);
            var answer = InversionSolver.ToAnswer(value);
            double probability = asked[i].Metric == Metric.SojournQuantile ? 1 - asked[i].At
                : value is var (middle, error) ? Math.Abs(middle) + error : 1;
            if (answer.Note is not null && model.HasPhaseTypeSizes && asked[i].Metric != Metric.SlowdownQuantile && !first.Contains(i))
            {
                digits[i] = (answer.Status == Status.Ok ? 6 : 3) - Math.Log10(probability);
            }

            return answer;
        });
        MarkovChainSolver.Solve(model, [.. digits.Keys], asked, found, i => digits[i], cancel);
        foreach (var (i, answer) in inverted)
        {
            bool chainStands = found[i].Status == Status.Ok || (answer.Status != Status.Ok && found[i].HasValue && !answer.HasValue);
            found[i] = chainStands ? found[i] : answer;
        }

        found.CopyTo(answers);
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
        int phases = laws.Sum(law => law.IsExponential ? 1 : law.Order);
        double batch = Enumerable.Range(0, laws.Length).Max(k => 1 + Enumerable.Range(0, laws.Length).Sum(j => model.Companions(k, j)));
        double jobs = 25 * batch / Math.Min(1 / batch + 1 - model.Load, -Math.Log(model.Load)) + 4;
        double steps = 20 * laws.Max(law => law.MeanRemaining().Max()) * laws.Max(law => -law.Generator.ToArray().Min()) / (1 - model.Load);
        return StateSpace.SizeUpTo(phases, (int)Math.Min(jobs, 1e6)) * phases * steps < 2e7;
    }
}
