using DpsCluster.Campaigns;

namespace DpsCluster.Reports.Html;

/// <summary>One independent direction of a grid: a lone axis, or the axes of a zip, a sample or a point file.</summary>
/// <param name="Stride">How far the point's number moves for one step.</param>
/// <param name="Axes">The places of its axes among the coordinates.</param>
internal sealed record Dimension(long Stride, long Count, int[] Axes)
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
                found.Insert(0, new Dimension(stride, count, TakeMoving(grid, stride, count, left)));
                stride *= count;
            }
        }

        // What never moved is constant, or a nearly constant column of a point file, which is the last factor.
        var last = found.LastOrDefault() ?? new Dimension(1, 1, []);
        return [.. found.SkipLast(1), last with { Axes = [.. last.Axes, .. left] }];
    }

    private static int[] TakeMoving(Grid grid, long stride, long count, List<int> left)
    {
        double[] first = new double[grid.Axes.Length], other = new double[grid.Axes.Length];
        bool[] moves = new bool[grid.Axes.Length];
        grid.Locate(0, first);
        for (long index = count - 1; index > 0; index -= count / Probes + 1)
        {
            grid.Locate(index * stride, other);
            foreach (int axis in left)
            {
                moves[axis] |= other[axis] != first[axis];
            }
        }

        int[] moving = [.. left.Where(axis => moves[axis])];
        left.RemoveAll(axis => moves[axis]);
        return moving;
    }
}
