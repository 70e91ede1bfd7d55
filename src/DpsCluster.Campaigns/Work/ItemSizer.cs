namespace DpsCluster.Campaigns;

/// <summary>Sizes ranges by what the last ones cost, so that messages and writes stay negligible and no item is long.</summary>
internal sealed class ItemSizer
{
    private const double TargetSeconds = 0.1, TargetBytes = 256 << 10, TargetOpen = 2;
    private const long MostPoints = 1 << 20, Growth = 8;

    private long _points = 1;
    private double _seconds;

    /// <summary>The size of the next range. Near the end it shrinks, so that every core has a part of what is left.</summary>
    public long Next(long remaining, int cores) => Math.Clamp(remaining / (2L * cores), Math.Max(1, _points / 16), _points);

    public void Learn(PointBlock block, double seconds)
    {
        // The first ranges are shorter, so that they soon make a fair sample of the grid.
        _seconds += seconds;
        double fraction =
            Math.Max(seconds / Math.Clamp(_seconds / 200, TargetSeconds / 10, TargetSeconds), block.Open.Count / TargetOpen);
        fraction = Math.Max(fraction, block.CalculateSize() / TargetBytes);
        long fitting = (long)Math.Min(block.Count / fraction, MostPoints);

        // A small range that was quick says little, as fixed costs weigh on it: it is no reason to shrink.
        _points = Math.Max(1, fraction > 1 ? fitting : Math.Max(_points, Math.Min(fitting, Growth * block.Count)));
    }
}
