using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Simulates any size laws, one job at a time, with a <see cref="VirtualTimeQueue"/>. Time is in mean job sizes.
/// </summary>
internal sealed class VirtualTimeSimulator(DpsModel model) : IMeanSimulator
{
    /// <summary>A cycle is cut short when the jobs present would take a few hundred megabytes.</summary>
    private const int MostJobsPresent = 1 << 24;

    public double SecondsPerJob => 3e-8;

    public double Rounding => VirtualTimeQueue.Resolution / (1 - model.Load);

    [MethodImpl(Compile.Hot)]
    public void Run(ref RandomStream random, long jobs, long overrun, MeanTally tally, CancellationToken cancel)
    {
        int classes = model.Classes.Length;
        var weightControl = new ArrivalWeightControl(model);
        using var queue = new VirtualTimeQueue(model, weightControl, new PoissonArrivals(model, ref random, forMeans: true));
        double[] areas = new double[classes], served = new double[classes], controls = new double[MeanControls.Count];
        double idleJobs = 1 / model.BatchShare, workloadPerArrival = MeanControls.WorkloadPerArrival(model);

        // Groups are long enough that tallying them costs little, and short enough that a slice has hundreds.
        long groupJobs = Math.Clamp(jobs / 512, 1, 512 + 16 * classes);
        while (queue.Arrivals < jobs)
        {
            cancel.ThrowIfCancellationRequested();
            long before = queue.Arrivals;
            while (!queue.ServeUntilEmpty(before + groupJobs))
            {
                cancel.ThrowIfCancellationRequested();
                if (queue.Arrivals - overrun > jobs || queue.Present > MostJobsPresent)
                {
                    tally.MarkCut();
                    jobs = 0;
                    break;
                }
            }

            // Each idle period counts at its mean length.
            var totals = queue.TakeGroup(areas, served);
            double expectedJobs = model.Load * totals.Work + totals.Cycles * idleJobs;
            controls[MeanControls.Jobs] = queue.Arrivals - before - expectedJobs;
            controls[MeanControls.Work] = totals.Work - expectedJobs;
            controls[MeanControls.ArrivalWeight] = totals.ArrivalWeight - weightControl.Expected(areas, expectedJobs);
            controls[MeanControls.Workload] = totals.WorkloadArea - workloadPerArrival * expectedJobs;
            tally.AddGroup(areas, served, controls);
        }
    }
}
