namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Distributions of a queue with no limit, by inverting their transforms, with no state space. docs/background/percentiles.md has
/// the method.
/// </summary>
internal static class InversionSolver
{
    /// <summary>The most work on a pass once a value has the digits promised, and once a slowdown has four.</summary>
    private const double ForExtraDigits = 4e6, ForSlowdowns = 6e7;

    /// <summary>A probability below this is lost in rounding.</summary>
    private const double Reach = 1e-11;

    public static bool Covers(DpsModel model, Query query) => model.Limit is null && query.Metric
        is Metric.SojournTail or Metric.SojournQuantile or Metric.SlowdownQuantile or Metric.JobsPmf or Metric.JobsTail;

    /// <summary>
    /// Refines a value until it is accurate enough or the next pass costs too much. Null if no two passes were within the caps.
    /// </summary>
    public static ValueWithError? Solve(DpsModel model, Query query, CancellationToken cancel) =>
        Refine(new Refinement(model, query, cancel), query);

    /// <inheritdoc cref="Solve"/>
    public static ValueWithError? Refine(Refinement refinement, Query query)
    {
        bool isProbability = query.Metric is not (Metric.SojournQuantile or Metric.SlowdownQuantile);

        // Counts cost so little that they aim as high as the chain does.
        double aim = query.Metric is Metric.JobsPmf or Metric.JobsTail ? ValueWithError.Aim : ValueWithError.Tolerance;
        double WorkAllowed() => refinement.Best is not var (value, error) ? Refinement.MostWork
            : error <= aim * value || (isProbability && value + error < Reach) ? -1
            : error <= refinement.Promised * value ? ForExtraDigits
            : error <= 1e-4 * value && query.Metric == Metric.SlowdownQuantile ? ForSlowdowns
            : Refinement.MostWork;
        while (refinement.NextWork <= WorkAllowed() && refinement.Advance())
        {
        }

        return isProbability && refinement.Best is { Value: > 1 } above ? above with { Value = 1 } : refinement.Best;
    }

    public static Answer ToAnswer(ValueWithError? found)
    {
        if (found is not var (value, error))
        {
            return Answer.Unsupported("inverting the transform takes too much work for this model; use simulation");
        }

        if (error > 0 && 10 * error > value)
        {
            return Answer.Unsupported(
                "the inversion gives no digit of this value, which is too small or too near a jump; use simulation");
        }

        int digits = error == 0 ? 6 : (int)Math.Min(6, Math.Log10(value / error));
        string note = Answer.DigitsNote(digits, error);
        return digits == 6 ? Answer.Ok(value) : digits >= 3 ? Answer.Ok(value, note) : Answer.Imprecise(value, note);
    }
}
