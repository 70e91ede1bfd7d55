using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing;

/// <summary>Jobs in order of arrival, the first at time 0. Immutable, and shared by all the models that replay it.</summary>
internal sealed class JobLog
{
    private readonly Lazy<UInt128> _identity;
    private readonly Lazy<Empirical?[]> _laws;
    private readonly Lazy<int[][]> _rows;

    /// <summary>Takes over the arrays, whose jobs are in order of arrival.</summary>
    public JobLog(double[] times, double[] sizes, ushort[] classes, int classCount)
    {
        (Times, Sizes, Classes, Jobs, Work) = (times, sizes, classes, new int[classCount], new double[classCount]);
        TimeRounding = 4e-16 * Math.Max(Math.Abs(times[0]), Math.Abs(times[^1]));
        double first = times[0];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] -= first;
            Jobs[classes[i]]++;
            Work[classes[i]] += sizes[i];
            double gap = i > 0 ? times[i] - times[i - 1] : double.PositiveInfinity;
            (Ties, Resolution) = gap > 0 ? (Ties, Math.Min(Resolution, gap)) : (Ties + 1, Resolution);
        }

        Require.NonNegative("the log's span", Span);
        Require.Positive("the sum of the log's sizes", Work.Sum());
        _identity = new(() => new Fingerprint().Add(times).Add(sizes)
            .AddKey(XxHash128.HashToUInt128(MemoryMarshal.AsBytes(classes.AsSpan()))).Value);
        _rows = new(RowsByClass);
        _laws = new(() =>
            [.. Work.Select((work, k) => work > 0 ? Empirical.FromValues(RowsOf(k).Select(row => sizes[row])) : null)]);
    }

    public double[] Times { get; }

    public double[] Sizes { get; }

    public ushort[] Classes { get; }

    /// <summary>The number of each class's jobs.</summary>
    public int[] Jobs { get; }

    /// <summary>The sum of each class's sizes.</summary>
    public double[] Work { get; }

    /// <summary>The last arrival less the first.</summary>
    public double Span => Times[^1];

    /// <summary>The jobs that come at the same time as the one before.</summary>
    public int Ties { get; }

    /// <summary>The least gap above 0.</summary>
    public double Resolution { get; } = double.PositiveInfinity;

    /// <summary>What the times may have lost as doubles, before they were counted from the first.</summary>
    public double TimeRounding { get; }

    public UInt128 Identity => _identity.Value;

    /// <summary>Each class's sizes as a law; null if they are all 0.</summary>
    public IReadOnlyList<Empirical?> Laws => _laws.Value;

    /// <summary>The places of a class's jobs, ascending.</summary>
    public int[] RowsOf(int jobClass) => _rows.Value[jobClass];

    /// <summary>Puts jobs in order of arrival, in place. Those of one time keep their order.</summary>
    public static void Sort(double[] times, double[] amounts, ushort[] classes)
    {
        int inOrder = 1;
        while (inOrder < times.Length && times[inOrder - 1] <= times[inOrder])
        {
            inOrder++;
        }

        if (inOrder >= times.Length)
        {
            return;
        }

        int[] order = [.. Enumerable.Range(0, times.Length)];
        Array.Sort(times, order);
        for (int start = 0, end = 1; end <= times.Length; end++)
        {
            if (end == times.Length || times[end] != times[start])
            {
                order.AsSpan(start..end).Sort();
                start = end;
            }
        }

        Array.ConvertAll(order, row => amounts[row]).CopyTo(amounts, 0);
        Array.ConvertAll(order, row => classes[row]).CopyTo(classes, 0);
    }

    private int[][] RowsByClass()
    {
        int[][] rows = Array.ConvertAll(Jobs, jobs => new int[jobs]);
        int[] filled = new int[Jobs.Length];
        for (int row = 0; row < Classes.Length; row++)
        {
            rows[Classes[row]][filled[Classes[row]]++] = row;
        }

        return rows;
    }
}
