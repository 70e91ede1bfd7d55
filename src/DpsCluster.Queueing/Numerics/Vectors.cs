using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DpsCluster.Queueing;

/// <summary>Vector arithmetic in four lanes whatever the hardware, so that sums round the same way everywhere.</summary>
internal static class Vectors
{
    private const int Lanes = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var leftLanes = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var rightLanes = MemoryMarshal.Cast<double, Vector256<double>>(right);
        var lanes = Vector256<double>.Zero;
        for (int i = 0; i < leftLanes.Length; i++)
        {
            lanes += leftLanes[i] * rightLanes[i];
        }

        double sum = lanes[0] + lanes[1] + (lanes[2] + lanes[3]);
        for (int i = leftLanes.Length * Lanes; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>target += factor · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var targetLanes = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var sourceLanes = MemoryMarshal.Cast<double, Vector256<double>>(source);
        for (int i = 0; i < targetLanes.Length; i++)
        {
            targetLanes[i] += factor * sourceLanes[i];
        }

        for (int i = targetLanes.Length * Lanes; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    /// <summary>The same for a target that may be longer. It skips a factor of 0, as most are in a sparse matrix.</summary>
    public static void AddScaledToStart(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        if (factor != 0)
        {
            AddScaled(target[..source.Length], factor, source);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>The least and the greatest of one or more values, none of which is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Least, double Most) Range(ReadOnlySpan<double> values)
    {
        var lanes = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Vector256<double> low = Vector256.Create(values[0]), high = low;
        foreach (var four in lanes)
        {
            (low, high) = (Vector256.MinNative(low, four), Vector256.MaxNative(high, four));
        }

        double least = values[0], most = least;
        for (int i = 0; i < Lanes; i++)
        {
            double last = values[Math.Max(0, values.Length - 1 - i)];
            (least, most) = (Math.Min(least, Math.Min(low[i], last)), Math.Max(most, Math.Max(high[i], last)));
        }

        return (least, most);
    }

    /// <summary>Divides values of 0 or more in place. Those that are below a threshold beforehand become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Span<double> values, double divisor, double negligible = 0)
    {
        var lanes = MemoryMarshal.Cast<double, Vector256<double>>(values);
        foreach (ref var four in lanes)
        {
            four = Vector256.AndNot(four / divisor, Vector256.LessThan(four, Vector256.Create(negligible)));
        }

        foreach (ref double value in values[(lanes.Length * Lanes)..])
        {
            value = value < negligible ? 0 : value / divisor;
        }
    }

    public static double[] Scaled(double factor, ReadOnlySpan<double> source)
    {
        double[] scaled = new double[source.Length];
        AddScaled(scaled, factor, source);
        return scaled;
    }

    /// <summary>The sums of the first 0, 1, …, count terms, with the rounding of each addition carried into the next.</summary>
    public static double[] RunningSums(int count, Func<int, double> term)
    {
        double[] sums = new double[count + 1];
        double lost = 0;
        for (int i = 0; i < count; i++)
        {
            double addend = term(i) + lost;
            sums[i + 1] = sums[i] + addend;
            lost = double.IsFinite(sums[i + 1]) ? addend - (sums[i + 1] - sums[i]) : 0;
        }

        return sums;
    }
}
