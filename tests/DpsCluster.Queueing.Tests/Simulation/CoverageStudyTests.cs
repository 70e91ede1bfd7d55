namespace DpsCluster.Queueing.Tests.Simulation;

public class CoverageStudyTests
{
    [Fact]
    [Trait("Speed", "Slow")]
    public void Intervals_hold_the_exact_values_of_random_models()
    {
        var settings = new SimulationSettings { Precision = 0.2, MaxJobs = 10_000_000 };
        var trials = CoverageStudy.Metrics.SelectMany(
            info => CoverageStudy.Run(info.Metric, 500_000_000, 25, settings, _ => true)).ToList();
        var ok = trials.FindAll(trial => trial.IsOk);

        // Of 350 rows, each limit is three standard errors beyond the full study's mark.
        Assert.InRange(ok.Average(trial => trial.Holds ? 1.0 : 0), 0.89, 1);
        Assert.InRange(ok.Count(trial => trial.Miss > 2), 0, 2);
        Assert.InRange(trials.Where(trial => trial.Rarity == Rarity.None).Average(trial => trial.IsOk ? 1.0 : 0), 0.9, 1);
    }
}
