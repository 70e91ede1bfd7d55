using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The layout of a tally. Whole regeneration cycles are gathered into groups, and the tally sums over the groups their
/// totals and the products of those: the controls with each other, and each class's area and jobs with both.
/// </summary>
/// <remarks>
/// The area under a class's count, in mean job sizes, is the sum of its sojourn times. Class <c>all</c> comes last.
/// </remarks>
internal readonly struct MeanTally(double[] sums)
{
    public const int AskedJobs = 0, Groups = 1, CutSlices = 2, ControlSums = 3;
    public const int ControlProducts = ControlSums + MeanControls.Count;

    /// <summary>Offsets within a class's part.</summary>
    public const int Area = 0, Jobs = 1, AreaSquared = 2, AreaByJobs = 3, JobsSquared = 4, AreaByControls = 5;

    public const int JobsByControls = AreaByControls + MeanControls.Count;

    private const int PerClass = JobsByControls + MeanControls.Count;
    private const int Header = ControlProducts + MeanControls.Count * (MeanControls.Count + 1) / 2;

    public static int Length(int classes) => Header + (classes + 1) * PerClass;

    public static ReadOnlySpan<double> OfClass(ReadOnlySpan<double> tally, int index) =>
        index == Query.AllClasses ? tally[^PerClass..] : tally.Slice(Header + index * PerClass, PerClass);

    /// <summary>The estimator that uses so many of the controls.</summary>
    public static RatioEstimator Estimator(ReadOnlySpan<double> tally, int controls) =>
        new(tally[ControlSums..], tally[ControlProducts..], controls);

    /// <summary>A class's mean sojourn time and its standard error, in mean job sizes; NaN if it had no job.</summary>
    public static (double Value, double Error) MeanSojourn(ReadOnlySpan<double> tally, int index, RatioEstimator estimator)
    {
        var sums = OfClass(tally, index);
        return estimator.FromSums(sums, sums[AreaByControls..], sums[JobsByControls..], tally[Groups]);
    }

    /// <summary>Records that a cycle was counted before it had ended.</summary>
    public void MarkCut() => sums[CutSlices] = 1;

    [MethodImpl(Compile.Hot)]
    public void AddGroup(ReadOnlySpan<double> areas, ReadOnlySpan<double> jobs, ReadOnlySpan<double> controls)
    {
        sums[Groups]++;
        for (int i = 0, product = ControlProducts; i < MeanControls.Count; i++)
        {
            sums[ControlSums + i] += controls[i];
            for (int j = 0; j <= i; j++)
            {
                sums[product++] += controls[i] * controls[j];
            }
        }

        double allArea = 0, allJobs = 0;
        for (int k = 0; k < areas.Length; k++)
        {
            AddClass(k, areas[k], jobs[k], controls);
            allArea += areas[k];
            allJobs += jobs[k];
        }

        AddClass(areas.Length, allArea, allJobs, controls);
    }

    [MethodImpl(Compile.Inline)]
    private void AddClass(int index, double area, double jobs, ReadOnlySpan<double> controls)
    {
        var part = sums.AsSpan(Header + index * PerClass, PerClass);
        part[Area] += area;
        part[Jobs] += jobs;
        part[AreaSquared] += area * area;
        part[AreaByJobs] += area * jobs;
        part[JobsSquared] += jobs * jobs;
        for (int i = 0; i < MeanControls.Count; i++)
        {
            part[AreaByControls + i] += area * controls[i];
            part[JobsByControls + i] += jobs * controls[i];
        }
    }
}
