namespace DpsCluster.Campaigns;

/// <summary>Unpacks what a <see cref="BlockWriter"/> packed.</summary>
internal static class BlockReader
{
    /// <summary>The block's points in order, each read into the same <paramref name="point"/>.</summary>
    public static IEnumerable<PointResult> Read(PointBlock block, PointResult point)
    {
        var cells = new CellReader(block.Records.Memory);
        for (long next = block.First; !cells.AtEnd; next = point.Point + 1)
        {
            point.MoveTo(next + cells.ReadCount());
            if (point.Campaign.Search is not null)
            {
                cells.ReadSearch(point);
            }

            for (int i = 0; i < point.Answers.Length; i++)
            {
                point.Answers[i] = cells.ReadAnswer();
            }

            for (int i = 0; i < point.Intervals.Length; i++)
            {
                point.Intervals[i] = new ConfidenceInterval(cells.ReadNumber(), cells.ReadNumber());
            }

            yield return point;
        }
    }
}
