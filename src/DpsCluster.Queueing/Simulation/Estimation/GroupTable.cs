namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// A run's independent groups, a row of sums for each: its length first. Neighbours are joined as the run grows, so that
/// memory does not.
/// </summary>
internal sealed class GroupTable
{
    private const int MostGroups = 768;

    private List<double[]> _rows = [];

    public int Count => _rows.Count;

    public void Add(double[] row) => _rows.Add(row);

    public double[] Column(int column)
    {
        double[] values = new double[Count];
        for (int g = 0; g < values.Length; g++)
        {
            values[g] = _rows[g][column];
        }

        return values;
    }

    /// <summary>Joins short neighbours if there are too many groups, and then gives each old group's new place.</summary>
    public int[]? Compact()
    {
        if (Count <= MostGroups)
        {
            return null;
        }

        double longest = 2.5 * _rows.Sum(row => row[0]) / MostGroups;
        List<double[]> joined = [];
        int[] places = new int[Count];
        foreach (var (g, row) in _rows.Index())
        {
            if (joined is [.., var last] && last[0] + row[0] <= longest)
            {
                Vectors.AddScaled(last, 1, row);
            }
            else
            {
                joined.Add(row);
            }

            places[g] = joined.Count - 1;
        }

        _rows = joined;
        return places;
    }
}
