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
        List<Dimension> found = [];
        List<int> left = [.. Enumerable.Range(0, grid.Axes.Length).Where(axis => !grid.Axes[axis].IsSearched)];
        long stride = 1;
        for (int factor = 31; factor >= 0; factor--)
        {
            long count = grid.Corner(1 << factor) / stride + 1;
            if (count > 1)
            {
                found.Insert(0, Probe(grid, stride, count, left));
                stride *= count;
            }
        }

        // What never moved is constant, or a nearly constant column of a point file, which is the last factor.
        var last = found.LastOrDefault() ?? new Dimension(1, 1, [], IsOrdered: true);
        return [.. found.SkipLast(1), last with { Axes = [.. last.Axes, .. left] }];
    }

    /// <summary>Walks along one factor, and takes from <paramref name="left"/> the axes that move.</summary>
    private static Dimension Probe(Grid grid, long stride, long count, List<int> left)
    {
        double[] last = new double[grid.Axes.Length], next = new double[grid.Axes.Length];
        bool[] rises = new bool[grid.Axes.Length], falls = new bool[grid.Axes.Length];
        grid.Locate(0, last);
        for (long step = count / Probes + 1, index = step; index < count - 1 + step; index += step)
        {
            grid.Locate(Math.Min(index, count - 1) * stride, next);
            foreach (int axis in left)
            {
                rises[axis] |= next[axis] > last[axis];
                falls[axis] |= next[axis] < last[axis];
            }

            (last, next) = (next, last);
        }

        int[] moving = [.. left.Where(axis => rises[axis] || falls[axis])];
        left.RemoveAll(moving.Contains);
        return new Dimension(stride, count, moving, !moving.Any(axis => rises[axis] && falls[axis]));
    }
}
