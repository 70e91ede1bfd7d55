namespace DpsCluster.Campaigns;

/// <summary>An order of a grid's points whose every beginning is a fair sample of them: steps of the golden ratio.</summary>
internal static class Spread
{
    /// <summary>Every point once. The last comes first, since axes mostly rise towards their hard end.</summary>
    public static IEnumerable<long> Over(long count)
    {
        long step = Math.Max(1, (long)(count * 0.6180339887498949));
        while (MathNet.Numerics.Euclid.GreatestCommonDivisor(step, count) != 1)
        {
            step++;
        }

        for (long drawn = 0, point = count - 1; drawn < count; drawn++)
        {
            yield return point;
            point = (long)(((UInt128)point + (ulong)step) % (ulong)count);
        }
    }
}
