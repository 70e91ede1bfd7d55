namespace DpsCluster.Queueing;

/// <summary>Searches the graph of a small chain.</summary>
internal static class Reachability
{
    /// <summary>The phases to which some path leads from the starting ones, by default the first.</summary>
    public static List<int> Reached(int order, Func<int, int, bool> leads, Func<int, bool>? starts = null)
    {
        List<int> reached = [.. Enumerable.Range(0, order).Where(starts ?? (phase => phase == 0))];
        for (int i = 0; i < reached.Count; i++)
        {
            reached.AddRange([.. Enumerable.Range(0, order).Where(j => leads(reached[i], j)).Except(reached)]);
        }

        return reached;
    }
}
