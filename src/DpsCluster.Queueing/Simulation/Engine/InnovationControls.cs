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
/// What a job brings is counted in three ways: as 1, and as its size up to a high and up to a low cap. Only the first jobs
/// of a huge batch count. These caps keep every moment finite, and keep an event that the run has missed from leaving a drift.
/// Where jobs can be refused, the number of jobs stands in for the workload. Gaps that are not Poisson's depend on the state,
/// so there the weighted innovation is a job's size less the mean of its class, and with closed classes every innovation is.
/// </remarks>
internal sealed class InnovationControls
{
    public const int Count = 9;

    /// <summary>The caps on a size, in mean sizes of the classes that carry the load.</summary>
    private const double HighCap = 64, LowCap = 6;

    /// <summary>The cap on a batch, in mean batches.</summary>
    private const double BatchCap = 16;

    private readonly double _unit, _highCap, _lowCap, _jobRate, _highRate, _lowRate, _speed;
    private readonly int _batchCap;
    private readonly bool _usesWorkload, _areSingle, _isClosed;
    private readonly Vector256<double> _levels;

    /// <summary>Each class's mean size up to the high cap and to the low one, if the arrivals are not Poisson.</summary>
    private readonly (double High, double Low)[]? _means;

    /// <summary>The sums of innovations up to the high cap, weighted by the state up to each level.</summary>
    private Vector256<double> _byLevel;

    /// <summary>
    /// Those up to the low cap, weighted up to the first and third level; then unweighted, to the low and high cap.
    /// </summary>
    private Vector256<double> _others;

    /// <summary>The same in every lane.</summary>
    private Vector256<double> _workload, _state;

    private double _jobs, _time;

    /// <summary>The next job's place in its batch.</summary>
    private int _place;

    public InnovationControls(RunPlan plan)
    {
        var traffic = plan.Offered;
        _unit = traffic.Classes.Sum(jobClass => jobClass.Load / traffic.Load * jobClass.Size.Mean);
        _batchCap = (int)Math.Min(plan.Capacity, BatchCap / traffic.BatchShare);
        double[] rates = [.. traffic.Classes.Select((_, k) => CountedRate(traffic, k, _batchCap))];
        (_highCap, _lowCap, _jobRate) = (HighCap * _unit, LowCap * _unit, rates.Sum());
        (_highRate, _lowRate) = (MomentRate(1, _highCap), MomentRate(1, _lowCap));
        (_usesWorkload, _areSingle) = (plan.WorkSpeed is not null, traffic.HasSingleArrivals && plan.IsPoisson);
        (_speed, _isClosed) = (plan.WorkSpeed ?? 1, plan.Model is ServerModel { Users: > 0 });
        _means = plan.IsPoisson ? null
            : [.. traffic.Classes.Select(one => (one.Size.LimitedMoment(1, _highCap), one.Size.LimitedMoment(1, _lowCap)))];

        // The mean workload of a busy server by Pollaczek and Khinchine, or the usual number of jobs.
        double typical = _usesWorkload
            ? (MomentRate(2, _highCap) / _highRate + plan.Companions * traffic.Load / traffic.Rate)
                / (2 * (1 - _highRate / _speed)) * plan.VarianceRatio
            : Math.Max(0.5, Math.Min(plan.TypicalJobs, plan.Capacity / 6.0));
        _levels = typical * Vector256.Create(1.0, 2, 4, 8);

        double MomentRate(int order, double cap) =>
            rates.Select((rate, k) => rate > 0 ? rate * traffic.Classes[k].Size.LimitedMoment(order, cap) : 0).Sum();
    }

    public bool NeedsFound => !_usesWorkload;

    /// <summary>Takes in a range of a block's jobs, which found so many others.</summary>
    public void Observe(JobBlock block, int[] found, int from, int to)
    {
        if (_usesWorkload && _areSingle)
        {
            Observe<SinglePoisson>(block, found, from, to);
        }
        else
        {
            Observe<AnyArrivals>(block, found, from, to);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Observe<TMode>(JobBlock block, int[] found, int from, int to)
        where TMode : struct
    {
        ReadOnlySpan<double> sizes = block.Sizes.AsSpan(from..to), gaps = block.Gaps.AsSpan(from, sizes.Length);
        var (byLevel, others, workload, state, place, time) = (_byLevel, _others, _workload, _state, _place, _time);
        var (levels, otherLevels) = (_levels, Vector256.Create(_levels[0], _levels[2], 1, 1));
        Vector256<double> highCap = Vector256.Create(_highCap), caps = Vector256.Create(_lowCap).WithElement(3, _highCap);
        Vector256<double> highRate = Vector256.Create(_highRate), rates = Vector256.Create(_lowRate).WithElement(3, _highRate);
        Vector256<double> unweighted = Vector256.Create(0.0, 0, 1, 1), speed = Vector256.Create(_speed);
        _jobs += sizes.Length;
        for (int i = 0; i < sizes.Length; i++)
        {
            Vector256<double> gap = Vector256.Create(gaps[i]), capped = Vector256.MinNative(Vector256.Create(sizes[i]), highCap);
            if (typeof(TMode) == typeof(SinglePoisson))
            {
                state = workload;
            }
            else
            {
                state = place > 0 ? state : _usesWorkload ? workload : Vector256.Create((double)found[from + i]);
                bool counts = place < _batchCap;
                (capped, _jobs) = counts ? (capped, _jobs) : (default, _jobs - 1);
                place = gaps[i] > 0 ? 0 : place + 1;
                if (_means is not null)
                {
                    var (high, low) = counts ? _means[block.Classes[from + i]] : default;
                    var expected = _isClosed ? Vector256.Create(low, low, low, high)
                        : Vector256.Create(low, low, _lowRate * gaps[i], _highRate * gaps[i]);
                    byLevel += Vector256.MinNative(state, levels) * (capped - Vector256.Create(high));
                    others += Vector256.MinNative(state + unweighted, otherLevels)
                        * (Vector256.MinNative(capped, caps) - expected);
                    time += gaps[i];
                    workload = Vector256.MaxNative(workload + (capped - speed * gap), default);
                    continue;
                }
            }

            byLevel += Vector256.MinNative(state, levels) * (capped - highRate * gap);
            others += Vector256.MinNative(state + unweighted, otherLevels) * (Vector256.MinNative(capped, caps) - rates * gap);
            time += gap.ToScalar();
            workload = Vector256.MaxNative(workload + (capped - speed * gap), default);
        }

        (_byLevel, _others, _workload, _state, _place, _time) = (byLevel, others, workload, state, place, time);
    }

    /// <summary>Appends the group's controls, free of units and the most useful first, and starts the next group.</summary>
    public void EndGroup(List<double> tally)
    {
        Vector256<double> high = _byLevel / _levels / _unit, other = _others / _unit;
        double jobs = _isClosed ? 0 : _jobs - _jobRate * _time;
        tally.AddRange(
            [other[3], high[2], jobs, high[0], other[1] / _levels[2], other[2], high[1], high[3], other[0] / _levels[0]]);
        (_byLevel, _others, _jobs, _time) = (default, default, 0, 0);
    }

    /// <summary>The rate of a class's jobs that are among the first so many of their batch, which is in random order.</summary>
    private static double CountedRate(DpsModel traffic, int k, int cap)
    {
        if (traffic.Classes[k].Batch is not { } law)
        {
            return traffic.JointBatches.IsEmpty
                ? traffic.Classes[k].Rate
                : traffic.JointBatches.Sum(batch => batch.Rate * batch.Jobs[k] * Math.Min(1, (double)cap / batch.Jobs.Sum()));
        }

        // E[min(K, cap)] is the sum of P(K > n) over n below the cap.
        double mean = 0, tail = 1;
        for (int n = 0; n < cap && tail > 1e-20; tail = law.Tail(++n))
        {
            mean += tail;
        }

        return traffic.Classes[k].Rate / law.Mean * mean;
    }

    /// <summary>Compiles the loop with no batches and no refusals, so that all its state stays in registers.</summary>
    private readonly struct SinglePoisson;

    private readonly struct AnyArrivals;
}
