namespace DpsCluster.Campaigns;

/// <summary>The lattice points between two corners, along the stepped axes. A single point is a box too.</summary>
internal sealed class Box(SearchedAxis[] axes, double[] low, double[] high)
{
    /// <summary>Samples are spread over a box this much wider and then clamped, since a fit errs most on the faces.</summary>
    private const double Overhang = 1.3;

    private static readonly Halton[] Sequences = [.. Enumerable.Range(0, InputLimits.SearchedAxes).Select(i => new Halton(i))];

    public SearchedAxis[] Axes => axes;

    public double[] Low => low;

    public double[] High => high;

    public double Count => Enumerable.Range(0, axes.Length).Aggregate(1.0, (all, i) => all * CountAlong(i));

    public bool IsPoint => low.AsSpan().SequenceEqual(high);

    /// <summary>An axis along which it has several values and results may jump; −1 if there is none.</summary>
    public int RoughAxis => Enumerable.Range(0, axes.Length).FirstOrDefault(i => axes[i].IsRough && low[i] < high[i], -1);

    public static Box Of(SearchedAxis[] axes) => new(
        axes,
        Array.ConvertAll(axes, axis => Math.Min(axis.Range.At(0), axis.Range.At(1))),
        Array.ConvertAll(axes, axis => Math.Max(axis.Range.At(0), axis.Range.At(1))));

    public double CountAlong(int i) => (high[i] - low[i]) / Step(i) + 1;

    /// <summary>The middle and half the width along an axis, on its logarithmic scale.</summary>
    public (double Centre, double Radius) Extent(int i)
    {
        double from = axes[i].Log(low[i]), to = low[i] == high[i] ? from : axes[i].Log(high[i]);
        return ((from + to) / 2, (to - from) / 2);
    }

    public bool Contains(Trial trial)
    {
        for (int i = 0; i < axes.Length; i++)
        {
            if (trial.Values[axes[i].Index] is var value && (value < low[i] || value > high[i]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Splits it at the logarithmic middle of an axis that has two values or more.</summary>
    public (Box Lower, Box Upper) Halves(int i)
    {
        double[] top = [.. high], bottom = [.. low];
        top[i] = low[i] + Step(i) * Math.Min(Math.Floor(StepsTo(i, 0.5)), CountAlong(i) - 2);
        bottom[i] = top[i] + Step(i);
        return (new Box(axes, low, top), new Box(axes, bottom, high));
    }

    /// <summary>A low-discrepancy sequence of its points, even on the logarithmic scales. Points may repeat.</summary>
    public double[] Sample(long index) => [.. axes.Select((_, i) => low[i] + Step(i) * Math.Clamp(
        Math.Round(StepsTo(i, 0.5 + Overhang * (Sequences[i][index] - 0.5))), 0, CountAlong(i) - 1))];

    private double Step(int i) => Math.Abs(axes[i].Range.Step);

    /// <summary>The steps from the low end to a fraction of the way along the logarithmic scale.</summary>
    private double StepsTo(int i, double fraction) =>
        Math.Exp(axes[i].Log(low[i])) * (Math.Exp(2 * Extent(i).Radius * fraction) - 1) / Step(i);
}
