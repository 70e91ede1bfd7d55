using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Computes what is not yet known at one point, short of simulating. One thread's own.</summary>
internal sealed class PointEvaluator(Campaign campaign)
{
    private readonly Judge _judge = new(campaign, campaign.Threshold);

    public PointResult Point { get; } = new(campaign);

    /// <summary>Whether the last evaluation computed anything.</summary>
    public bool Computed { get; private set; }

    /// <summary>Fills <see cref="Point"/>, which has been moved to its place, and plans its simulations if it has any.</summary>
    /// <param name="known">What the store holds for it; cells that it lacks are marked failed.</param>
    /// <param name="round">What may pause its search. Without one, the search runs to its end on this thread.</param>
    public PointSimulation? Evaluate(PointResult? known, CancellationToken cancel, RoundEvaluator? round = null)
    {
        Computed = known is null;
        if (campaign.Search is { } search && !FindOptimum(search, known, round, cancel))
        {
            Point.Mark(Point.Search.Status, Point.Search.Note);
            return null;
        }

        if (Point.BuildModel(out var queries, out string? fault) is not { } model)
        {
            Point.Mark(Status.Invalid, fault);
            return null;
        }

        if (model.Instability is { } instability)
        {
            Point.Mark(Status.Unstable, instability);
            return null;
        }

        for (int method = 0; method < campaign.Methods.Length; method++)
        {
            if (campaign.Methods[method] is not Formula formula)
            {
                continue;
            }

            var answers = Point.Answers.AsSpan(method * queries.Length, queries.Length);
            if (known is null || !HasAny(known.AnswersOf(method)))
            {
                Computed = true;
                Apply(formula, model, queries, answers, cancel);
            }
            else
            {
                known.AnswersOf(method).CopyTo(answers);
                FillGaps(formula, model, queries, answers, cancel);
            }
        }

        return Point.SimulationIndex < 0 ? null : new PointSimulation(Point, model, queries, _judge);
    }

    private static bool HasAny(ReadOnlySpan<Answer> known)
    {
        foreach (ref readonly var answer in known)
        {
            if (answer.Status != Status.Failed)
            {
                return true;
            }
        }

        return false;
    }

    private static void Apply(Formula formula, QueueModel model, Query[] queries, Span<Answer> answers, CancellationToken cancel)
    {
        answers.Clear();
        formula.Evaluate(model, queries, answers, cancel);
        formula.Complete(model, queries, answers);
    }

    private void FillGaps(Formula formula, QueueModel model, Query[] queries, Span<Answer> answers, CancellationToken cancel)
    {
        List<int>? gaps = null;
        for (int i = 0; i < answers.Length; i++)
        {
            if (answers[i].Status == Status.Failed)
            {
                (gaps ??= []).Add(i);
            }
        }

        if (gaps is not null)
        {
            Computed = true;
            var fresh = new Answer[gaps.Count];
            Apply(formula, model, Pick(queries, gaps), fresh, cancel);
            for (int i = 0; i < gaps.Count; i++)
            {
                answers[gaps[i]] = fresh[i];
            }
        }

        static Query[] Pick(Query[] queries, List<int> indexes) => [.. indexes.Select(index => queries[index])];
    }

    private bool FindOptimum(Search search, PointResult? known, RoundEvaluator? round, CancellationToken cancel)
    {
        Point.Search = known?.Search ?? new SearchOutcome(Status.Failed, null);
        if (known is not null && known.Search.Status != Status.Failed)
        {
            known.Searched.CopyTo(Point.Searched);
        }
        else
        {
            Computed = true;
            Point.Search = search.Optimise(campaign, Point.Coordinates, cancel, round);
        }

        return Point.IsPlaced;
    }
}
