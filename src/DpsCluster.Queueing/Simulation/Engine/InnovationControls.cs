using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Control variates for any statistic and discipline (the approximating martingales of Henderson and Glynn, 2002). A batch's
/// innovation is what it brings, less the mean rate of that times the gap that follows it. That has mean 0 whatever came
/// before, so its sum has mean 0 even when weighted by any function of the state that the batch finds. Weighted by the workload
/// up to several levels, it explains most of the time that the queue spends above them.
/// </summary>
/// <remarks>
/// What a job brings is counted in three ways: as 1, and as its size up to a high and up to a low cap. The caps keep every
/// moment finite. Where jobs can be refused, the number of jobs stands in for the workload.
/// </remarks>
internal sealed class InnovationControls
{
    public const int Count = 9;

    /// <summary>The caps on a size, in mean sizes of the classes that carry the load.</summary>
    private const double HighCap = 64, LowCap = 6;

    private readonly double _unit, _highCap, _lowCap, _jobRate, _highRate, _lowRate;
    private readonly bool _usesWorkload;
    private readonly Vector256<double> _levels;
    private Vector256<double> _highByLevel, _lowByLevel;
    private double _jobs, _high, _low, _workload, _state;
    private bool _startsBatch = true;

    public InnovationControls(RunPlan plan)
    {
        var traffic = plan.Offered;
        _unit = traffic.Classes.Sum(jobClass => jobClass.Load / traffic.Load * jobClass.Size.Mean);
        (_highCap, _lowCap, _jobRate) = (HighCap * _unit, LowCap * _unit, traffic.Rate);
        (_highRate, _lowRate) = (MomentRate(1, _highCap), MomentRate(1, _lowCap));
        _usesWorkload = plan.Model is DpsModel { Limit: null };

        // The mean workload of a busy server by Pollaczek and Khinchine, or the usual number of jobs.
        double typical = _usesWorkload
            ? (MomentRate(2, _highCap) / _highRate + plan.Companions * traffic.Load / traffic.Rate) / (2 * (1 - _highRate))
            : Math.Max(0.5, Math.Min(plan.TypicalJobs, plan.Capacity / 6.0));
        _levels = typical * Vector256.Create(1.0, 2, 4, 8);

        double MomentRate(int order, double cap) =>
            traffic.Classes.Sum(jobClass => jobClass.Rate > 0 ? jobClass.Rate * jobClass.Size.LimitedMoment(order, cap) : 0);
    }

    /// <summary>Takes in a range of a block's jobs, which found so many others.</summary>
    [MethodImpl(Compile.Hot)]
    public void Observe(JobBlock block, double[] found, int from, int to)
    {
        ReadOnlySpan<double> sizes = block.Sizes.AsSpan(from..to), gaps = block.Gaps.AsSpan(from, sizes.Length);
        var (highByLevel, lowByLevel, levels) = (_highByLevel, _lowByLevel, _levels);
        var (jobs, high, low, workload, state, startsBatch) = (_jobs, _high, _low, _workload, _state, _startsBatch);
        for (int i = 0; i < sizes.Length; i++)
        {
            if (startsBatch)
            {
                state = _usesWorkload ? workload : found[from + i];
            }

            double gap = gaps[i], capped = double.MinNative(sizes[i], _highCap);
            double highInnovation = capped - _highRate * gap, lowInnovation = double.MinNative(capped, _lowCap) - _lowRate * gap;
            var weights = Vector256.MinNative(Vector256.Create(state), levels);
            highByLevel += weights * highInnovation;
            lowByLevel += weights * lowInnovation;
            jobs += 1 - _jobRate * gap;
            high += highInnovation;
            low += lowInnovation;
            workload = double.MaxNative(workload + (capped - gap), 0);
            startsBatch = gap > 0;
        }

        (_highByLevel, _lowByLevel) = (highByLevel, lowByLevel);
        (_jobs, _high, _low, _workload, _state, _startsBatch) = (jobs, high, low, workload, state, startsBatch);
    }

    /// <summary>Appends the group's controls, free of units and the most useful first, and starts the next group.</summary>
    public void EndGroup(List<double> tally)
    {
        Vector256<double> high = _highByLevel / _levels / _unit, low = _lowByLevel / _levels / _unit;
        tally.AddRange([_high / _unit, high[2], _jobs, high[0], low[2], _low / _unit, high[1], high[3], low[0]]);
        (_highByLevel, _lowByLevel, _jobs, _high, _low) = (default, default, 0, 0, 0);
    }
}
