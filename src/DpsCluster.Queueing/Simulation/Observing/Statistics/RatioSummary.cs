namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>A ratio estimated from independent blocks, and the rules by which its interval is believed.</summary>
/// <param name="Spread">The half-width by the central limit theorem.</param>
/// <param name="IsSettled">Whether enough blocks share in the variance for that theorem to be relied on.</param>
/// <param name="UnseenShare">
/// A bound on the share of the denominator that belongs to kinds of block not yet seen: the Poisson bound on a count
/// of 0, with each such block as long as the longest that was seen.
/// </param>
internal readonly record struct RatioSummary(double Value, double Spread, bool IsSettled, double UnseenShare)
{
    /// <summary>An estimate that has no value yet.</summary>
    public static Estimate Missing { get; } =
        new(double.NaN, double.NaN, double.NaN, IntervalStatus.TooShort, "the run was too short to see such a job");

    public static Estimate Believed(bool isSound, double value, double low, double high) =>
        new(value, low, high, isSound ? IntervalStatus.Valid : IntervalStatus.TooShort);

    /// <summary>
    /// The half-width, and whether it can be believed. A quantity that has hardly varied never settles; it is given room
    /// for unseen blocks instead, each differing by the given scale, once that room dwarfs the spread that was seen.
    /// </summary>
    public (double HalfWidth, bool IsSound) Interval(double scale) =>
        !IsSettled && UnseenShare < 0.1 && 4 * Spread <= UnseenShare * scale
            ? (Spread + UnseenShare * scale, true)
            : (Spread, IsSettled);

    /// <param name="room">A further uncertainty, relative to the value.</param>
    public Estimate AsMean(double room = 0) => Value > 0 ? Within(Value, double.PositiveInfinity, room) : Missing;

    public Estimate AsProbability() => Value > 0
        ? Within(1, 1)
        : new Estimate(double.NaN, 0, Math.Min(1, UnseenShare), IntervalStatus.NeverObserved, "never seen; ci_high is an upper bound");

    private Estimate Within(double scale, double most, double room = 0)
    {
        (double halfWidth, bool isSound) = Interval(scale);
        halfWidth = double.Hypot(halfWidth, room * scale);
        double value = Math.Min(Value, most);
        return Believed(isSound, value, Math.Max(0, value - halfWidth), Math.Min(most, value + halfWidth));
    }
}
