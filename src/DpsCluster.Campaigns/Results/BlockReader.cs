namespace DpsCluster.Campaigns;

/// <summary>Unpacks what a <see cref="BlockWriter"/> packed.</summary>
internal static class BlockReader
{
    /// <summary>The block's points in order, each read into the same instance.</summary>
    /// <param name="locate">False saves computing the grid's coordinates, which are then not to be used.</param>
    public static IEnumerable<PointResult> Read(PointBlock block, PointResult point, bool locate = true)
    {
        var cells = new CellReader(block.Records.Memory);
        for (long next = block.First; !cells.AtEnd; next = point.Point + 1)
        {
            point.Point = next + cells.ReadCount();
            if (locate)
            {
                point.MoveTo(point.Point);
            }

            if (point.Campaign.Search is not null)
            {
                cells.ReadSearch(point);
            }

            cells.Read(point.Answers);
            for (int i = 0; i < point.Intervals.Length; i++)
            {
                point.Intervals[i] = new ConfidenceInterval(cells.ReadNumber(), cells.ReadNumber());
            }

            yield return point;
        }
    }
}
