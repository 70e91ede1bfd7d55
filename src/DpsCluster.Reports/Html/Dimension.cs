using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Html;

/// <summary>One independent direction of a grid: a lone axis, or the axes of a zip, a sample or a point file.</summary>
/// <param name="Stride">How far the point's number moves for one step.</param>
/// <param name="Axes">The places of its axes among the coordinates.</param>
/// <param name="IsOrdered">Whether each of its axes only rises or only falls, unlike those of a sample.</param>
internal sealed record Dimension(long Stride, long Count, int[] Axes, bool IsOrdered)
{
    private const int Probes = 1 << 16;

    public long IndexOf(long point) => point / Stride % Count;

    /// <summary>At least one dimension, with every axis that is not searched in exactly one of them.</summary>
    public static Dimension[] Of(Grid grid)
    {
        List<Dimension> moving = [];
        long stride = grid.Count;
        foreach (var factor in grid.Factors.Where(factor => factor.Count > 1))
        {
            stride /= factor.Count;
            moving.Add(new Dimension(stride, factor.Count, factor.Axes, Array.TrueForAll(factor.Values, IsMonotone)));
        }

        // Axes of one value ride on the last dimension.
        var last = moving.LastOrDefault() ?? new Dimension(1, 1, [], IsOrdered: true);
        var constant = grid.Factors.Where(factor => factor.Count == 1).SelectMany(factor => factor.Axes);
        return [.. moving.SkipLast(1), last with { Axes = [.. last.Axes, .. constant] }];
    }

    private static bool IsMonotone(Series values)
    {
        bool rises = false, falls = false;
        for (long step = values.Count / Probes + 1, index = step; index < values.Count; index += step)
        {
            rises |= values[index] > values[index - step];
            falls |= values[index] < values[index - step];
        }

        return !(rises && falls);
    }
}
