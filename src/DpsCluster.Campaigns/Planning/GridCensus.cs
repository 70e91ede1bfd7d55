namespace DpsCluster.Campaigns;

/// <summary>Counts a grid's points.</summary>
internal static class GridCensus
{
    /// <summary>Trying <c>where</c> on this many points takes about a tenth of a second.</summary>
    private const long MostCounted = 2_000_000;

    /// <summary>How many points <c>where</c> keeps, or null if there are too many to try.</summary>
    public static long? KeptPoints(Grid grid)
    {
        if (!grid.IsFiltered || grid.Count > MostCounted)
        {
            return grid.IsFiltered ? null : grid.Count;
        }

        long kept = 0;
        double[] coordinates = new double[grid.Axes.Length];
        for (long point = 0; point < grid.Count; point++)
        {
            kept += grid.Locate(point, coordinates) ? 1 : 0;
        }

        return kept;
    }
}
