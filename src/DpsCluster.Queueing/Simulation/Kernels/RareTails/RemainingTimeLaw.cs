using MathNet.Numerics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The law, under a tilt, of the time that a path still needs to reach the horizon. Resampling favours the paths that are
/// likely to reach it near the time asked. It is fitted by a gamma law, whose mean and variance are the first two derivatives
/// in θ of its log moment generating function.
/// </summary>
internal sealed class RemainingTimeLaw
{
    private readonly double[] _means, _variances;
    private readonly double _stepsPerService, _slack;

    private RemainingTimeLaw(Tilt tilt, Tilt lower, Tilt lowest)
    {
        double change = tilt.Theta - lower.Theta;
        (_stepsPerService, _slack) = (tilt.Steps.Length / tilt.Horizon, 1 / tilt.Theta);
        var logFactors = Enumerable.Range(0, tilt.Steps.Length + 2)
            .Select(step => step / _stepsPerService)
            .Select(at => (Top: tilt.LogFactorAfter(at), Lower: lower.LogFactorAfter(at), Lowest: lowest.LogFactorAfter(at)))
            .ToArray();
        _means = Array.ConvertAll(logFactors, log => (3 * log.Top - 4 * log.Lower + log.Lowest) / (2 * change));
        _variances = Array.ConvertAll(logFactors, log => (log.Top - 2 * log.Lower + log.Lowest) / (change * change));
    }

    /// <summary>The law by backward differences, if the tilts that they need exist.</summary>
    /// <param name="solve">The same tilt at a lower θ.</param>
    public static RemainingTimeLaw? Of(Tilt tilt, double time, Func<double, Tilt?> solve)
    {
        double change = Math.Min(0.1 / time, tilt.Theta / 4);
        return solve(tilt.Theta - change) is { } lower && solve(tilt.Theta - 2 * change) is { } lowest
            ? new RemainingTimeLaw(tilt, lower, lowest)
            : null;
    }

    /// <summary>The density at the time left, blurred by the 1/θ within which an overshoot still counts.</summary>
    public double Density(double service, ReadOnlySpan<double> jobs, double timeLeft)
    {
        (double mean, double variance) = At(service);
        (mean, variance) = (mean * (jobs.Length + 1), variance * (jobs.Length + 1));
        foreach (double finish in jobs)
        {
            (double meanAfter, double varianceAfter) = At(finish);
            (mean, variance) = (mean - meanAfter, variance - varianceAfter);
        }

        double rate = mean / (Math.Max(0, variance) + _slack * _slack), shape = rate * mean, target = timeLeft + _slack;
        return mean > 0
            ? Math.Exp(shape * Math.Log(rate * target) - rate * target - SpecialFunctions.GammaLn(shape)) / target
            : 0;
    }

    private (double Mean, double Variance) At(double service)
    {
        double position = double.MinNative(service * _stepsPerService, _means.Length - 2);
        int step = (int)position;
        double part = position - step;
        return (
            Linear.Between(_means[step], _means[step + 1], part), Linear.Between(_variances[step], _variances[step + 1], part));
    }
}
