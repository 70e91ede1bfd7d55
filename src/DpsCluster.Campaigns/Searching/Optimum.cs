using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>What a search's expressions come to at the point that it chose. Null stands for a value that is not known.</summary>
/// <param name="Calls">One for each of <see cref="Measures.Metrics"/>.</param>
/// <param name="Objective">As it was written; its class and query mean nothing.</param>
internal sealed record Optimum(ResultRow?[] Calls, ResultRow? Objective)
{
    /// <summary>Takes what it can from the point's rows. Any other metric is not stored, and is evaluated again.</summary>
    /// <param name="point">One that <see cref="PointResult.IsPlaced"/>.</param>
    /// <param name="patience">Ends that evaluation, and leaves its values unknown.</param>
    public static Optimum At(PointResult point, CancellationToken patience)
    {
        var (campaign, goal) = (point.Campaign, point.Campaign.Search!.Goal);
        var method = point.Search.MethodIn(campaign);
        int axes = point.Coordinates.Length, slots = goal.Measures.Length - axes;
        double[] values = [.. point.Coordinates, .. Enumerable.Repeat(double.NaN, slots)];
        var rows = new RowBuilder(campaign).Rows(point).ToArray().Where(row => row.Method == method).ToLookup(row => row.Query);
        string? fault = null;
        Query[] queries = [.. goal.Measures.Metrics.Select(call => call.Question.Ask(call.Class, values, ref fault))];
        var trial = goal.Measures.Errors.Count == 0 && queries.All(rows.Contains) ? null : Evaluate();
        var bounds = Array.ConvertAll(values, Bounds.At);
        bool[] isFlawed = new bool[values.Length];
        foreach (var uncertain in trial?.Uncertainties ?? [])
        {
            (bounds[uncertain.Slot], isFlawed[uncertain.Slot]) = (uncertain.Bounds, uncertain.Flaw is not null);
        }

        var calls = new ResultRow?[queries.Length];
        foreach (var (i, call) in goal.Measures.Metrics.Index())
        {
            int slot = call.Slot;
            calls[i] = rows.Contains(queries[i]) ? rows[queries[i]].First()
                : trial is null ? null
                : Row(queries[i], values[slot], bounds[slot], isFlawed[slot]);
            if (calls[i] is { } row)
            {
                (values[slot], isFlawed[slot]) = (row.Value, row.Status != Status.Ok);
                bounds[slot] = row.Interval.Exists ? new Bounds(row.Interval.Low, row.Interval.High) : Bounds.At(row.Value);
            }
        }

        var objective = goal.Stated.Value;
        bool restsOnFlaw = isFlawed.Index().Any(slot => slot.Item && (objective.Axes & Expression.Bit(slot.Index)) != 0);
        return new Optimum(
            calls,
            objective.Evaluate(values) is var best && double.IsNaN(best) ? null
                : Row(default, best, objective.Bound(bounds), restsOnFlaw));

        Trial? Evaluate()
        {
            try
            {
                return new Problem(campaign, goal, patience) { Method = method }.Evaluate(values);
            }
            catch (OperationCanceledException)
            {
                Array.Fill(values, double.NaN, axes, slots);
                return null;
            }
        }

        ResultRow Row(Query query, double value, Bounds within, bool flawed) => new(
            "",
            query,
            method,
            value == Measurement.NeverSeen ? double.NaN : value,
            within.IsPoint || !double.IsFinite(within.High) ? ConfidenceInterval.None : new(within.Low, within.High),
            "",
            double.NaN,
            Verdict.None,
            flawed ? Status.Imprecise : point.Search.Status,
            "");
    }
}
