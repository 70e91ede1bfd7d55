using System.Numerics;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Simulates phase-type sizes by the chain of counts, with each holding time replaced by its mean: an event then costs one
/// uniform variate and no branch, so independent copies of the queue run side by side in vector lanes.
/// </summary>
internal sealed class JumpChain : IMeanSimulator
{
    /// <summary>The most bias that rounding may cause before a wider format is used.</summary>
    private const double WorstRounding = 2e-4;

    private readonly DpsModel _model;
    private readonly ChainLayout _layout;

    private JumpChain(DpsModel model, ChainLayout layout, bool isSingle)
    {
        (_model, _layout, IsSingle) = (model, layout, isSingle);
        Rounding = RoundingAt(isSingle ? Math.ScaleB(1, -23) : Math.ScaleB(1, -52));
        double step = 0.25 + 0.15 * layout.Phases.Count + 0.1 * layout.DrawnBatches.Count
            + layout.Jumps.Sum(j => 0.05 * (1 + j.Changes.Length));
        double draws = layout.DrawnBatches.Sum(batch => batch.Rate * (12 + (batch.Spread is null ? 0 : 4 * batch.Law.Mean)));
        SecondsPerJob = 1e-9 * ((isSingle ? 1 : 2) * step * layout.EventRate + draws) / model.Load;
    }

    /// <summary>Whether the lanes hold single-precision numbers.</summary>
    public bool IsSingle { get; }

    public double SecondsPerJob { get; }

    public double Rounding { get; }

    /// <summary>
    /// The chain in the narrowest format that holds the model's rates, counts and rarest event; null if none does.
    /// </summary>
    public static JumpChain? For(DpsModel model)
    {
        if (!ChainLayout.Covers(model))
        {
            return null;
        }

        var layout = new ChainLayout(model);
        double span = layout.Phases.SelectMany(phase => new[] { phase.Weight, phase.Leaving, phase.Weight * model.Load })
            .Where(rate => rate > 0).Max(rate => Math.Abs(Math.Log10(rate)));

        // A count is about the workload over the job size, and no more than the arrivals of one relaxation time.
        double workload = MeanControls.WorkloadPerArrival(model);
        double jobs = workload * Math.Min(1 / layout.Phases.Min(phase => phase.Remaining), 2 / (1 - model.Load));
        JumpChain single = new(model, layout, isSingle: true), wide = new(model, layout, isSingle: false);
        return span < 15 && jobs < 1e5 && single.Rounding < WorstRounding ? single
            : span < 100 && wide.Rounding < WorstRounding ? wide
            : null;
    }

    public JumpChain InDoubleLanes() => new(_model, _layout, isSingle: false);

    public void Run(ref RandomStream random, long jobs, long overrun, MeanTally tally, CancellationToken cancel)
    {
        if (IsSingle)
        {
            Run<float>(ref random, jobs, overrun, tally, cancel);
        }
        else
        {
            Run<double>(ref random, jobs, overrun, tally, cancel);
        }
    }

    /// <summary>
    /// Sums lose a share of an epsilon for each term. An event's probability is off by up to an epsilon, which matters most to
    /// the rarest: the rarest kind of event, or a meeting with the lightest class. The load magnifies it.
    /// </summary>
    private double RoundingAt(double epsilon)
    {
        double busy = Math.Min(1, 10 * _model.Classes.Where(jobClass => jobClass.Rate > 0).Min(jobClass => jobClass.Load));
        double rarest = _layout.RarestEventRate / _layout.EventRate;
        double probability = Math.Min(rarest, busy * Math.Max(rarest, 0.1));
        return epsilon * (ChainLanes.BlockSteps / 4 + 1 / (probability * (1 - _model.Load)));
    }

    /// <summary>
    /// A lane's group of cycles ends when it is empty at the end of a block; after the last block, as soon as it is empty.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Run<T>(ref RandomStream random, long jobs, long overrun, MeanTally tally, CancellationToken cancel)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double blocksPerJob = _layout.EventRate / _model.Load / ChainLanes.BlockSteps;
        using var lanes = new ChainLanes<T>(_layout, ref random);
        var groups = new LaneGroups(_model, _layout, tally);
        for (double block = 0; block < jobs * blocksPerJob / ChainLanes.Count; block++)
        {
            cancel.ThrowIfCancellationRequested();
            lanes.Advance(groups.Sums, ChainLanes.Count);
            for (int lane = 0; lane < ChainLanes.Count; lane++)
            {
                if (lanes.IsEmpty(lane))
                {
                    groups.Close(lane);
                }
            }
        }

        lanes.StopArrivalsWhenEmpty();
        int busy = ChainLanes.Count;
        for (double left = overrun * blocksPerJob; ; left -= ChainLanes.Count)
        {
            // The busy lanes gather at the front, so that the last long cycles cost a vector or two.
            for (int lane = busy - 1; lane >= 0; lane--)
            {
                if (lanes.IsEmpty(lane) || left < 0)
                {
                    if (!lanes.IsEmpty(lane))
                    {
                        tally.MarkCut();
                    }

                    groups.Close(lane);
                    groups.Move(--busy, lane);
                    lanes.Move(busy, lane);
                }
            }

            if (busy == 0)
            {
                return;
            }

            cancel.ThrowIfCancellationRequested();
            lanes.Advance(groups.Sums, busy);
            left += ChainLanes.Count - busy;
        }
    }
}
