using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The open group of cycles in each lane of the jump chain, summed in double precision.</summary>
internal sealed class LaneGroups(DpsModel model, ChainLayout layout, MeanTally tally)
{
    private readonly ChainLayout.Phase[] _phases = [.. layout.Phases];
    private readonly double[] _sizes = [.. model.Classes.Select(jobClass => jobClass.Size.Mean / (model.Load / model.Rate))];
    private readonly double[] _areas = new double[model.Classes.Length], _jobs = new double[model.Classes.Length];
    private readonly double[] _controls = new double[MeanControls.Count];
    private readonly double _workloadPerArrival = MeanControls.WorkloadPerArrival(model);

    /// <summary>Rows of lanes: the time passed, then each phase's area and the jobs that left it.</summary>
    public double[] Sums { get; } = new double[(1 + 2 * layout.Phases.Count) * ChainLanes.Count];

    /// <summary>Tallies a lane's group, if it has one, and starts the next.</summary>
    [MethodImpl(Compile.Hot)]
    public void Close(int lane)
    {
        double expectedJobs = model.Load * Take(0, lane), jobs = 0, work = 0, workload = 0;
        if (expectedJobs == 0)
        {
            return;
        }

        Array.Clear(_areas);
        Array.Clear(_jobs);
        for (int p = 0; p < _phases.Length; p++)
        {
            ref readonly var phase = ref _phases[p];
            double area = Take(1 + 2 * p, lane), served = Take(2 + 2 * p, lane) * (phase.Exits ? 1 : 0);
            _areas[phase.Class] += area;
            _jobs[phase.Class] += served;
            jobs += served;
            work += served * _sizes[phase.Class];
            workload += area * phase.Remaining;
        }

        _controls[MeanControls.Jobs] = jobs - expectedJobs;
        _controls[MeanControls.Work] = work - expectedJobs;
        _controls[MeanControls.Workload] = workload - _workloadPerArrival * expectedJobs;
        tally.AddGroup(_areas, _jobs, _controls);
    }

    /// <summary>Moves a group into a lane that has none.</summary>
    public void Move(int from, int to)
    {
        for (int row = 0; row < Sums.Length / ChainLanes.Count; row++)
        {
            Sums[row * ChainLanes.Count + to] = Take(row, from);
        }
    }

    [MethodImpl(Compile.Inline)]
    private double Take(int row, int lane)
    {
        ref double sum = ref Sums[row * ChainLanes.Count + lane];
        (double taken, sum) = (sum, 0);
        return taken;
    }
}
