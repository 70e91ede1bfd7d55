namespace DpsCluster.Campaigns;

/// <summary>The coordinates that an axis takes, by index.</summary>
internal abstract class Series(long count)
{
    public long Count { get; } = count;

    public abstract double this[long index] { get; }
}

internal sealed class ListedSeries(double[] values) : Series(values.Length)
{
    public override double this[long index] => values[index];
}

/// <summary>(first + index × step) / denominator. With whole numbers below 2^53 the division is the only rounding.</summary>
internal sealed class FractionSeries(double first, double step, double denominator, long count) : Series(count)
{
    public override double this[long index] => (first + index * step) / denominator;
}

/// <summary>Evenly spaced values of an interval, from one end to the other.</summary>
internal sealed class SpacedSeries(Interval interval, long count) : Series(count)
{
    public override double this[long index] => interval.Spaced(index, Count - 1);
}

/// <summary>One dimension of a low-discrepancy sample. A value does not depend on how many there are.</summary>
internal sealed class SampledSeries(Interval interval, Halton dimension, long count) : Series(count)
{
    public override double this[long index] => interval.At(dimension[index]);
}
