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

    public static double[] Scaled(double factor, ReadOnlySpan<double> source)
    {
        double[] scaled = new double[source.Length];
        AddScaled(scaled, factor, source);
        return scaled;
    }
}
