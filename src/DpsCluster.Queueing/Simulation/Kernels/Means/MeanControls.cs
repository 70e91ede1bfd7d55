namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The control variates: sums over a cycle whose mean is 0 by a conservation law. Time is in mean job sizes. A simulator
/// leaves at 0 those it does not observe.
/// </summary>
internal static class MeanControls
{
    /// <summary>Jobs that arrived, less λ times the time passed.</summary>
    public const int Jobs = 0;

    /// <summary>Work that arrived, less ρ times the time passed.</summary>
    public const int Work = 1;

    /// <summary>
    /// The sum of W(t−) min(B, cap) over arrivals, minus its mean by PASTA, where W is the total weight present. Unlike the
    /// workload it has a variance whenever the sizes do.
    /// </summary>
    public const int ArrivalWeight = 2;

    /// <summary>
    /// The area under the workload, less its mean times the time passed. It comes last, so that it can be left out.
    /// </summary>
    public const int Workload = 3;

    public const int Count = 4;

    /// <summary>λ E[X²] for the work X of a batch, with time in mean job sizes.</summary>
    public static double WorkVarianceRate(DpsModel model)
    {
        double unit = model.Load / model.Rate, sum = 0;
        foreach (var jobClass in model.Classes.Where(jobClass => jobClass.Rate > 0))
        {
            double companions = jobClass.Batch is { } batch ? batch.FactorialMoment(2) / batch.Mean : 0;
            sum += jobClass.Load * (jobClass.Size.Moment(2) / jobClass.Size.Mean + companions * jobClass.Size.Mean) / unit;
        }

        foreach (var batch in model.JointBatches)
        {
            double before = 0;
            for (int k = 0; k < batch.Jobs.Length; k++)
            {
                double mean = model.Classes[k].Size.Mean, work = batch.Jobs[k] * mean;
                sum += batch.Rate * work * (2 * before + work - mean) / unit;
                before += work;
            }
        }

        return sum;
    }

    /// <summary>
    /// E[V] / ρ, where E[V] = λ E[X²] / (2 (1 − ρ)) is the Pollaczek-Khinchine workload; 0 if that is infinite.
    /// </summary>
    public static double WorkloadPerArrival(DpsModel model) =>
        WorkVarianceRate(model) / (2 * (1 - model.Load) * model.Load) is var area && double.IsFinite(area) ? area : 0;
}
