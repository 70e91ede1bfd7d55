using MathNet.Numerics.Distributions;

namespace DpsCluster.Queueing.Simulation;

/// <summary>A ratio estimated from independent groups, and the rules that make an interval of it.</summary>
/// <param name="Error">Its standard error.</param>
/// <param name="EffectiveGroups">
/// How many groups the variance rests on, counted as (ΣZ²)² / ΣZ⁴ over their residuals Z: a third of them if Z is normal.
/// </param>
internal readonly record struct RatioSummary(double Value, double Error, double EffectiveGroups)
{
    /// <summary>With fewer, the central limit theorem is not relied on.</summary>
    private const double LeastEffectiveGroups = 14;

    /// <summary>An estimate that has no value yet.</summary>
    public static Estimate Missing { get; } =
        new(double.NaN, double.NaN, double.NaN, IntervalStatus.TooShort, "the run was too short to see such a job");

    /// <summary>The upper confidence bound on the mean of a Poisson count of 0: 3.7 at 95%.</summary>
    public static double UnseenEvents(double confidence) => -Math.Log((1 - confidence) / 2);

    /// <summary>Student's two-sided quantile, to first order in 1 / freedom.</summary>
    public static double StudentQuantile(double z, double freedom) => z * (1 + (z * z + 1) / (4 * freedom));

    public static double NormalQuantile(double confidence) => -Normal.InvCDF(0, 1, (1 - confidence) / 2);

    /// <summary>
    /// The half-width, and whether it is valid. If the sample variance is near zero it never rests on many groups. The interval
    /// is then widened to allow for cycles not yet sampled, and is valid once that allowance is four times the observed spread.
    /// </summary>
    /// <param name="unseenShare">A bound on the share of the denominator in kinds of cycle that were not seen.</param>
    /// <param name="scale">By how much the ratio may differ in those.</param>
    public (double HalfWidth, bool IsValid) Interval(double confidence, double unseenShare = 1, double scale = 0)
    {
        // The second term is Edgeworth's for skewed groups, whose squared skewness over their number is at most 1 / groups.
        double z = NormalQuantile(confidence), groups = Math.Max(EffectiveGroups, LeastEffectiveGroups);
        double spread = Error * (StudentQuantile(z, groups) + z * Math.Max(0, (z * z + 2) * z * z - 3) / (18 * groups));
        bool isSettled = EffectiveGroups >= LeastEffectiveGroups;
        return !isSettled && unseenShare < 0.1 && 4 * spread <= unseenShare * scale
            ? (spread + unseenShare * scale, true)
            : (spread, isSettled);
    }

    /// <summary>
    /// The half-width from which a run's length is forecast. A variance estimate that rests on few groups is noisy, and is
    /// discounted.
    /// </summary>
    public double Noise(double confidence) => Interval(confidence).HalfWidth * Math.Sqrt(Math.Min(1, (EffectiveGroups + 1) / 10));

    /// <summary>The estimate of a quantity that lies between 0 and a greatest value.</summary>
    public Estimate Within(double halfWidth, bool isValid, double most = double.PositiveInfinity)
    {
        double value = Math.Clamp(Value, 0, most);
        return new Estimate(
            value,
            Math.Max(0, value - halfWidth),
            Math.Min(most, value + halfWidth),
            isValid && value > 0 ? IntervalStatus.Valid : IntervalStatus.TooShort);
    }
}
