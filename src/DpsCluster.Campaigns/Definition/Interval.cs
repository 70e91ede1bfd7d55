using System.Globalization;

namespace DpsCluster.Campaigns;

/// <summary>The span of a range, on a linear or a log scale.</summary>
/// <param name="Step">A whole number that keeps sampled and searched values on From, From + Step, …; otherwise 0.</param>
internal sealed record Interval(double From, double To, bool IsLog, double Step = 0)
{
    /// <summary>Few enough to absorb the error of a power, so that ranges which share a value agree on its bits.</summary>
    private const int Digits = 13;

    /// <summary>How many values there are, where <see cref="Step"/> is not 0.</summary>
    public double StepCount => Math.Floor((To - From) / Step) + 1;

    /// <summary>The value at a fraction of the way, which is an end itself at 0 and at 1.</summary>
    public double At(double fraction) =>
        Step != 0 ? From + Step * Math.Min(Math.Floor(fraction * StepCount), StepCount - 1)
        : fraction >= 1 ? To
        : Within(IsLog ? From * Math.Pow(To / From, fraction) : From + fraction * (To - From));

    /// <summary>The value after so many of some equal steps, free of the drift that would miss 0.25, 1 or 1000.</summary>
    public double Spaced(long index, long steps)
    {
        if (index == 0 || index == steps)
        {
            return index == 0 ? From : To;
        }

        double fraction = (double)index / steps;
        if (!IsLog)
        {
            return Tidied(Operation.Difference(From, fraction * (From - To)));
        }

        double lost = Math.FusedMultiplyAdd(-fraction, steps, index) / steps;
        double value = At(fraction) * (1 + lost * Math.Log(To / From));
        double powerOfTwo = Math.ScaleB(1, Math.ILogB(value * 1.5));
        return Within(Operation.Difference(value, powerOfTwo) == 0 ? powerOfTwo : Round(value));
    }

    /// <summary>A value that was computed with some drift, rounded and kept within the ends.</summary>
    public double Tidied(double value) => Within(Round(value));

    private double Within(double value) => Math.Clamp(value, Math.Min(From, To), Math.Max(From, To));

    private static double Round(double value)
    {
        double decimals = Digits - 1 - Math.Floor(Math.Log10(Math.Abs(value)));
        if (decimals is >= 0 and <= 22)
        {
            // These powers of ten are exact, so the quotient is the double nearest to the decimal.
            double scale = Math.Pow(10, decimals);
            return Math.Round(value * scale) / scale;
        }

        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out int length, "E12", CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }
}
