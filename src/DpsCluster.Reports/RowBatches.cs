using DpsCluster.Campaigns;

namespace DpsCluster.Reports;

/// <summary>Collects rows in the form in which a file wants them.</summary>
internal interface IRowBuffer
{
    void Add(long point, ReadOnlySpan<double> coordinates, ReadOnlySpan<ResultRow> rows);
}

/// <summary>Judges and formats results on several cores, a batch of points at a time, while one thread writes them out.</summary>
internal static class RowBatches
{
    /// <summary>More threads than this would only wait for the one that writes.</summary>
    private const int MostThreads = 8;

    /// <summary>The buffers as they are filled, in order. Empty each before taking the next, since it is filled again.</summary>
    /// <param name="rows">A batch ends with the point that brings it to so many rows.</param>
    public static IEnumerable<T> Fill<T>(ResultSet results, int rows, Func<T> create, CancellationToken cancel)
        where T : class, IRowBuffer
    {
        var campaign = results.Campaign;
        int points = 1 + (rows - 1) / (campaign.Methods.Length * campaign.Queries.Count);
        using var blocks = results.InBlocksOf(points).GetEnumerator();
        var reading = Task.FromResult<PointBlock?>(null);
        Queue<Task<T?>> filling = [];
        try
        {
            while (filling.Count <= Math.Min(Environment.ProcessorCount, MostThreads))
            {
                Start(null);
            }

            while (filling.Dequeue().GetAwaiter().GetResult() is { } buffer)
            {
                cancel.ThrowIfCancellationRequested();
                yield return buffer;
                Start(buffer);
            }
        }
        finally
        {
            // The caller may close the store as soon as this ends.
            Task.WaitAny([reading], CancellationToken.None);
        }

        // Blocks are read one after another, and formatted side by side.
        void Start(T? buffer)
        {
            reading = reading.ContinueWith(_ => blocks.MoveNext() ? blocks.Current : null, TaskScheduler.Default);
            filling.Enqueue(reading.ContinueWith(
                read => read.GetAwaiter().GetResult() is { } block ? Add(campaign, block, buffer ?? create()) : null,
                TaskScheduler.Default));
        }
    }

    private static T Add<T>(Campaign campaign, PointBlock block, T buffer)
        where T : IRowBuffer
    {
        var builder = new RowBuilder(campaign);
        foreach (var point in BlockReader.Read(block, new PointResult(campaign)))
        {
            buffer.Add(point.Point, point.Coordinates, builder.Rows(point));
        }

        return buffer;
    }
}
