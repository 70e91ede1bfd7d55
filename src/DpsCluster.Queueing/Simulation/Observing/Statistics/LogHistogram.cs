using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>Counts of times in cells of 4,096 to each doubling, at any scale. Cell i ends with <see cref="Edge"/> i.</summary>
internal sealed class LogHistogram
{
    private const int DroppedBits = 40;

    private readonly Dictionary<int, long> _counts = [];

    /// <summary>The cell of a time, 0 or more. The time 0 has cell 0 to itself.</summary>
    public static int CellOf(double time) =>
        (int)((BitConverter.DoubleToInt64Bits(time) + (1L << DroppedBits) - 1) >> DroppedBits);

    /// <summary>The upper end of a cell, or for a fraction the time that far into the next.</summary>
    public static double Edge(double cell) => cell <= 0 ? 0 : BitConverter.Int64BitsToDouble((long)(cell * (1L << DroppedBits)));

    public void Add(double time) => CollectionsMarshal.GetValueRefOrAddDefault(_counts, CellOf(time), out _)++;

    /// <summary>The cells in use, ascending, and the number of times up to the end of each.</summary>
    public (int[] Cells, long[] Ranks) Cumulate()
    {
        int[] cells = [.. _counts.Keys];
        long[] ranks = [.. _counts.Values];
        Array.Sort(cells, ranks);
        for (int i = 1; i < ranks.Length; i++)
        {
            ranks[i] += ranks[i - 1];
        }

        return (cells, ranks);
    }
}
