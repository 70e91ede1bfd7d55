namespace DpsCluster.Campaigns;

/// <summary>The points that a search tries first, as fractions of each range, and the choice of those worth refining.</summary>
internal static class Starts
{
    private const int PerAxis = 96, PerAxisIfNoisy = 12, MostEnumerated = 4096;

    /// <summary>Whether every axis is stepped and there are few enough combinations to try them all.</summary>
    public static bool AreExhaustive(SearchedAxis[] axes) =>
        Array.TrueForAll(axes, axis => axis.IsStepped)
            && axes.Aggregate(1.0, (all, axis) => all * axis.Range.StepCount) <= MostEnumerated;

    /// <summary>
    /// A low-discrepancy sample and then the corners; fewer, and no corners, once values are known to be costly.
    /// </summary>
    public static IEnumerable<double[]> Of(SearchedAxis[] axes, Func<bool> isNoisy)
    {
        if (AreExhaustive(axes))
        {
            IEnumerable<double[]> all = [[]];
            return axes.Select(axis => (int)axis.Range.StepCount).Aggregate(all, (heads, count) =>
                heads.SelectMany(head => Enumerable.Range(0, count).Select(i => (double[])[.. head, (i + 0.5) / count])));
        }

        Halton[] dimensions = [.. axes.Select((_, i) => new Halton(i))];
        return Enumerable.Range(0, PerAxis * axes.Length)
            .TakeWhile(index => index < PerAxisIfNoisy * axes.Length || !isNoisy())
            .Select(index => Array.ConvertAll(dimensions, dimension => dimension[index]))
            .Concat(Enumerable.Range(0, 1 << axes.Length)
                .TakeWhile(_ => !isNoisy())
                .Select(corner => axes.Select((_, i) => (double)((corner >> i) & 1)).ToArray()));
    }

    public static void Place(SearchedAxis[] axes, double[] fractions, Span<double> coordinates)
    {
        for (int i = 0; i < axes.Length; i++)
        {
            coordinates[axes[i].Index] = axes[i].Range.At(fractions[i]);
        }
    }

    /// <summary>Best first, the trials that beat their nearest neighbours: each is likely to lie in a basin of its own.</summary>
    public static IEnumerable<Trial> Basins(List<(double[] Fractions, Trial Trial)> tried)
    {
        double[][] ranked = [.. tried.OrderBy(one => one.Trial.Merit).Select(one => one.Fractions)];
        return tried.Select(one => one.Trial).OrderBy(trial => trial.Merit).Where((trial, rank) =>
            trial.HasValue && Enumerable.Range(0, ranked.Length)
                .OrderBy(other => SquaredDistance(ranked[rank], ranked[other]))
                .Take(2 + ranked[0].Length)
                .All(other => other >= rank));
    }

    private static double SquaredDistance(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return sum;
    }
}
