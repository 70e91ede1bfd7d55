using MathNet.Numerics;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// The law, under a tilt, of the time that a path still needs to reach the horizon. Only paths that need about the time
/// that is left yield much. The worths of a tilt are log moment generating functions, so their first two derivatives
/// in θ are that time's mean and variance, to which a gamma law is fitted.
/// </summary>
internal sealed class Forecast
{
    private readonly double[] _means, _variances;
    private readonly double _stepsPerService, _slack;

    private Forecast(Tilt tilt, Tilt lower, Tilt lowest)
    {
        double change = tilt.Theta - lower.Theta;
        (_stepsPerService, _slack) = (tilt.Steps.Length / tilt.Horizon, 1 / tilt.Theta);
        var worths = Enumerable.Range(0, tilt.Steps.Length + 2)
            .Select(step => step / _stepsPerService)
            .Select(at => (Top: tilt.WorthAfter(at), Lower: lower.WorthAfter(at), Lowest: lowest.WorthAfter(at)))
            .ToArray();
        _means = Array.ConvertAll(worths, worth => (3 * worth.Top - 4 * worth.Lower + worth.Lowest) / (2 * change));
        _variances = Array.ConvertAll(worths, worth => (worth.Top - 2 * worth.Lower + worth.Lowest) / (change * change));
    }

    /// <summary>The forecast by backward differences, if the tilts that they need exist.</summary>
    /// <param name="solve">The same tilt at a lower θ.</param>
    public static Forecast? Of(Tilt tilt, double time, Func<double, Tilt?> solve)
    {
        double change = Math.Min(0.1 / time, tilt.Theta / 4);
        return solve(tilt.Theta - change) is { } lower && solve(tilt.Theta - 2 * change) is { } lowest
            ? new Forecast(tilt, lower, lowest)
            : null;
    }

    /// <summary>The density at the time left, blurred by the 1/θ within which an overshoot still counts.</summary>
    public double Density(double service, ReadOnlySpan<PresentJob> jobs, double timeLeft)
    {
        (double mean, double variance) = At(service);
        (mean, variance) = (mean * (jobs.Length + 1), variance * (jobs.Length + 1));
        foreach (var job in jobs)
        {
            (double meanAfter, double varianceAfter) = At(job.Finish);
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
