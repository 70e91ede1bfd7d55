using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Runs the event loop under a statistic, cut into independent groups as the <see cref="RunPlan"/> says. A tally holds the jobs
/// asked and whether a cycle was given up, and then for each group: its numbers' count, its jobs, its controls and its record.
/// </summary>
internal abstract class PathExperiment(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : Experiment(plan.Model, ExperimentRevisions.Paths, indexes)
{
    /// <summary>A cycle is given up when the jobs present would take a few hundred megabytes.</summary>
    private const int MostPresent = 1 << 22;

    private const long ShortestFirstSlice = 16_384;

    public RunPlan Plan => plan;

    public ImmutableArray<Query> Queries => queries;

    /// <summary>Whether estimates use the control variates. The tallies hold them either way.</summary>
    public bool UsesControls { get; init; } = true;

    public override double SecondsPerJob => plan.SecondsPerJob;

    /// <summary>A bound on the relative bias that its own arithmetic adds to that of the clocks.</summary>
    public virtual double Rounding => 0;

    /// <summary>No slices are spent on lengths that are too short to stop at.</summary>
    protected override long FirstSliceJobs => (long)Math.Max(
        Math.Min(Math.Max(Length.ToSettle, 48 * LeastGroupJobs), SliceSeconds / SecondsPerJob),
        Math.Max(ShortestFirstSlice, ShortestSlice));

    /// <summary>The same for every statistic and query, so that asking for more changes no path.</summary>
    protected override UInt128 StreamKey => KindOnModel().Value;

    /// <inheritdoc cref="RunPlan.LeastGroupJobs"/>
    protected virtual double LeastGroupJobs => plan.LeastGroupJobs;

    /// <summary>The share of a slice's jobs that are on the path itself, and not on copies of it.</summary>
    protected virtual double PathShare => 1;

    protected virtual double ShortestSlice => Math.Max(LeastGroupJobs, 4 * plan.WarmUpJobs) / PathShare;

    private MinimumRunLength Length => plan.LengthFor(new Query(Metric.MeanJobs, Query.AllClasses));

    public override long SliceJobs(long jobsBefore) => jobsBefore == 0
        ? FirstSliceJobs
        : (long)Math.Max(Math.Min(jobsBefore / 5, SliceSeconds / SecondsPerJob), ShortestSlice);

    protected override double[] Run(ref RandomStream random, int slice, long jobs, CancellationToken cancel)
    {
        List<double> tally = [jobs, 0];
        double pathJobs = PathShare * jobs, paths = plan.IsReplicated ? Math.Max(1, Math.Floor(pathJobs / LeastGroupJobs)) : 1;
        for (int i = 0; i < paths && tally[1] == 0; i++)
        {
            RunPath(ref random, pathJobs / paths, plan.IsReplicated ? 1 : GroupsIn(slice, pathJobs), tally, cancel);
        }

        return [.. tally];
    }

    protected abstract PathStatistic NewStatistic(SamplePath path, ref RandomStream random, CancellationToken cancel);

    private void RunPath(ref RandomStream random, double pathJobs, double groups, List<double> tally, CancellationToken cancel)
    {
        using var path = plan.NewPath(ref random);
        var controls = new InnovationControls(plan);
        path.Log.KeepsFound = controls.NeedsFound;
        path.LeastSizes = queries[0].Metric.IsSlowdown() ? plan.LeastSizes : null;
        long overrun = Length.Overrun((long)tally[0]);
        if (!plan.Regenerates)
        {
            WarmUp(path, overrun, ref random, cancel);
        }

        using var statistic = NewStatistic(path, ref random, cancel);
        long first = path.Arrivals;
        while (path.Arrivals - first < pathJobs && tally[1] == 0)
        {
            // Groups end after evenly spaced marks. A long cycle passes several.
            long start = path.Arrivals;
            double mark = Math.Ceiling((Math.Floor((start - first + 0.5) * groups / pathJobs) + 1) * pathJobs / groups);
            for (var halt = Halt.AtStop; halt != Halt.GroupEnded && tally[1] == 0;)
            {
                cancel.ThrowIfCancellationRequested();
                path.TurnBlock();
                int from = path.Next;
                halt = statistic.Advance(EndAfter(path, Math.Max(start + 1, first + mark)));
                controls.Observe(path.Block, path.Log.Found, from, path.Next);
                bool isTooLong = path.Arrivals - first - overrun > pathJobs || path.Present > MostPresent;
                tally[1] = isTooLong || statistic.HasGivenUp ? 1 : 0;
            }

            int head = tally.Count;
            tally.AddRange([0, path.Arrivals - start]);
            controls.EndGroup(tally);
            statistic.EndGroup(tally);
            tally[head] = tally.Count - head - 1;
        }
    }

    /// <summary>
    /// More groups narrow Student's interval, so a slice has up to thrice the usual number if each is still long.
    /// </summary>
    private double GroupsIn(int slice, double pathJobs)
    {
        double usual = GroupsOf(slice), whileLong = Math.Floor(pathJobs / Math.Max(4096, Length.ToSettle / 8));
        return Math.Clamp(Math.Floor(pathJobs / LeastGroupJobs), 1, Math.Clamp(whileLong, usual, 3 * usual));
    }

    private GroupEnd EndAfter(SamplePath path, double arrivals) =>
        new((int)Math.Clamp(arrivals - path.Arrivals + path.Next, 0, int.MaxValue), plan.GroupLevel);

    private void WarmUp(SamplePath path, long overrun, ref RandomStream random, CancellationToken cancel)
    {
        plan.FillInitialState(path, ref random);
        while (path.Run(path.Block.Length, EndAfter(path, plan.WarmUpJobs)) != Halt.GroupEnded
            && path.Arrivals < plan.WarmUpJobs + overrun && path.Present <= MostPresent)
        {
            cancel.ThrowIfCancellationRequested();
            path.TurnBlock();
        }
    }
}
