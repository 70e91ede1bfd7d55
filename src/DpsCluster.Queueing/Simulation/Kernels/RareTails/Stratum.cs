namespace DpsCluster.Queueing.Simulation;

/// <summary>A range of the tagged job's own size, with the tilt that serves it.</summary>
/// <param name="High">Infinite for the range that needs no tilt.</param>
/// <param name="Tuned">The size for which the tilt was found.</param>
/// <param name="Paths">The paths that a sample spends on it.</param>
/// <param name="Probability">The probability that a sample visits it at all.</param>
internal readonly record struct Stratum(
    double Low, double High, double Theta, double Tuned, int Paths = 1, double Probability = 1)
{
    /// <summary>The sizes beyond a bound, under the true law.</summary>
    public static Stratum Untilted(double low) => new(low, double.PositiveInfinity, 0, double.PositiveInfinity);
}
