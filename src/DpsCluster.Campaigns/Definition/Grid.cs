using System.Collections.Immutable;

namespace DpsCluster.Campaigns;

/// <summary>Axes that move together, as one factor of the grid's product: a lone axis, a zip, a sample or a point file.</summary>
/// <param name="Axes">Their places among the coordinates.</param>
/// <param name="Values">The values of each, all of one length.</param>
internal sealed record GridFactor(int[] Axes, Series[] Values)
{
    public long Count { get; } = Values[0].Count;
}

/// <summary>The points of a campaign, by index arithmetic and never as a list.</summary>
internal sealed class Grid(ImmutableArray<Axis> axes, GridFactor[] factors, Expression? where)
{
    private readonly int _searched = axes.Count(axis => axis.IsSearched);

    /// <summary>Every axis column in the order of the results; searched axes come last.</summary>
    public ImmutableArray<Axis> Axes => axes;

    /// <summary>The last moves fastest.</summary>
    public IReadOnlyList<GridFactor> Factors => factors;

    /// <summary>The number of points before <c>where</c> drops any.</summary>
    public long Count { get; } = CountPoints(factors);

    /// <summary>Whether there is a <c>where</c>.</summary>
    public bool IsFiltered => where is not null;

    /// <summary>Writes a point's coordinates, NaN on searched axes, allocating nothing. False if <c>where</c> drops it.</summary>
    public bool Locate(long point, Span<double> coordinates)
    {
        for (int f = factors.Length - 1; f >= 0; f--)
        {
            var factor = factors[f];
            (point, long index) = Math.DivRem(point, factor.Count);
            for (int i = 0; i < factor.Axes.Length; i++)
            {
                coordinates[factor.Axes[i]] = factor.Values[i][index];
            }
        }

        for (int axis = axes.Length - _searched; axis < axes.Length; axis++)
        {
            coordinates[axis] = double.NaN;
        }

        return where is null || where.Evaluate(coordinates) != 0;
    }

    /// <summary>The point at which each factor has its first value or, where its bit is set, its last.</summary>
    public long Corner(int bits)
    {
        long point = 0;
        for (int f = 0; f < factors.Length; f++)
        {
            point = point * factors[f].Count + (((long)bits >> f) & 1) * (factors[f].Count - 1);
        }

        return point;
    }

    private static long CountPoints(GridFactor[] factors)
    {
        long count = 1;
        foreach (var factor in factors)
        {
            count *= factor.Count;
        }

        return count;
    }
}
