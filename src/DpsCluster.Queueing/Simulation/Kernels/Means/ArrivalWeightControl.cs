using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The terms of <see cref="MeanControls.ArrivalWeight"/>, with time in mean job sizes. A new job delays those present until they
/// leave, so its size counts up to the service it gets in the virtual time that most of them have left.
/// </summary>
internal sealed class ArrivalWeightControl
{
    /// <summary>
    /// In typical remaining times. Under heavy tails, 8 leaves half the variance that 1 does, and more gains little.
    /// </summary>
    private const double Reach = 8;

    private readonly double _perWeightAndTime, _withinBatchesPerJob;

    public ArrivalWeightControl(DpsModel model)
    {
        double unit = model.Load / model.Rate, heaviest = model.Classes.Where(c => c.Rate > 0).Max(c => c.Weight);
        Weights = [.. model.Classes.Select(jobClass => jobClass.Rate > 0 ? jobClass.Weight / heaviest : 1)];

        // The classes' shares of the total weight are their shares of the load; a geometric mean suits scales far apart.
        double remaining = Math.Exp(model.Classes.Select((jobClass, k) => jobClass.Rate == 0 ? 0
            : jobClass.Load / model.Load * Math.Log(
                jobClass.Size.Moment(2) / (2 * jobClass.Size.Mean * Weights[k] * unit))).Sum());
        Caps = [.. Weights.Select(weight => double.IsFinite(remaining) ? Reach * remaining * weight : 0)];
        double[] capped = [.. model.Classes.Select((c, k) => Caps[k] > 0 ? c.Size.LimitedMoment(1, Caps[k] * unit) / unit : 0)];
        for (int k = 0; k < capped.Length; k++)
        {
            double share = model.Classes[k].Rate / model.Rate;
            _perWeightAndTime += share * model.Load * capped[k];
            _withinBatchesPerJob += model.JointBatches.IsEmpty ? share * model.Companions(k, k) / 2 * Weights[k] * capped[k] : 0;
        }

        // A batch's jobs come in the order of their classes, and each also finds those ahead of it.
        foreach (var batch in model.JointBatches)
        {
            double ahead = 0;
            for (int k = 0; k < capped.Length; k++)
            {
                double jobs = batch.Jobs[k];
                _withinBatchesPerJob += batch.Rate / model.Rate * jobs * capped[k] * (ahead + (jobs - 1) / 2 * Weights[k]);
                ahead += jobs * Weights[k];
            }
        }
    }

    /// <summary>The classes' weights, the largest being 1.</summary>
    public double[] Weights { get; }

    public double[] Caps { get; }

    /// <summary>The sum that is expected of a time in which so many jobs are expected and the counts have these areas.</summary>
    [MethodImpl(Compile.Inline)]
    public double Expected(ReadOnlySpan<double> areas, double expectedJobs)
    {
        double weightArea = 0;
        for (int k = 0; k < areas.Length; k++)
        {
            weightArea += Weights[k] * areas[k];
        }

        return _perWeightAndTime * weightArea + _withinBatchesPerJob * expectedJobs;
    }
}
