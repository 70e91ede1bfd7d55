namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// One class under separate time scales. Given the weight X of the slower classes' jobs, its count is negative binomial,
/// with shape 1 + X / g and mean (1 + X / g) · odds (van Kessel et al. 2005, equations 4 and 7).
/// </summary>
/// <param name="Odds">ρ_l / (1 − Σ_(k≤l) ρ_k).</param>
/// <param name="Slowdown">The mean sojourn time over the mean size.</param>
internal readonly record struct TimeScaleLevel(int Class, double Weight, double Odds, double Slowdown, double SecondMoment)
{
    /// <summary>The classes, fastest first.</summary>
    public static TimeScaleLevel[] Of(DpsModel model)
    {
        int[] order = [.. Enumerable.Range(0, model.Classes.Length).OrderBy(k => model.Classes[k].Size.Mean)];
        var levels = new TimeScaleLevel[order.Length];
        double spare = 1 - model.Load, meanWeight = 0, weightVariance = 0;
        for (int rank = order.Length - 1; rank >= 0; rank--)
        {
            var jobClass = model.Classes[order[rank]];
            double weight = jobClass.Weight, odds = jobClass.Load / spare, shape = 1 + meanWeight / weight;
            double jobs = shape * odds, ownVariance = jobs * (1 + odds);
            double secondMoment = jobs * jobs + ownVariance + odds * odds * weightVariance / (weight * weight);
            levels[rank] = new TimeScaleLevel(order[rank], weight, odds, shape / spare, secondMoment);
            spare += jobClass.Load;
            meanWeight += weight * jobs;
            weightVariance = (1 + odds) * (1 + odds) * weightVariance + weight * weight * ownVariance;
        }

        return levels;
    }
}
