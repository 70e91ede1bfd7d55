namespace DpsCluster.Campaigns;

/// <summary>The ends between which a number lies, with interval arithmetic. Either end may be infinite.</summary>
internal readonly record struct Bounds(double Low, double High)
{
    public static Bounds Any { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>All that is known of a metric with no interval.</summary>
    public static Bounds NonNegative { get; } = new(0, double.PositiveInfinity);

    public bool IsPoint => Low == High;

    public static Bounds At(double value) => new(value, value);

    /// <summary>The least bounds on those of the values that are numbers; <see cref="Any"/> if none is.</summary>
    public static Bounds Around(params ReadOnlySpan<double> values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values)
        {
            (low, high) = (value < low ? value : low, value > high ? value : high);
        }

        return low <= high ? new Bounds(low, high) : Any;
    }

    public static Bounds operator -(Bounds a) => new(-a.High, -a.Low);

    public static Bounds operator -(Bounds a, Bounds b) =>
        (Operation.Difference(a.Low, b.High), Operation.Difference(a.High, b.Low)) is var (low, high) && low <= high
            ? new Bounds(low, high)
            : Any;

    public static Bounds operator *(Bounds a, Bounds b) => Around(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High);

    public static Bounds operator /(Bounds a, Bounds b) => double.IsNegative(b.Low) && b.High >= 0
        ? Any
        : Around(a.Low / b.Low, a.Low / b.High, a.High / b.Low, a.High / b.High);

    public bool Contains(double value) => Low <= value && value <= High;

    /// <summary>Bounds on a function that is monotone on each side of 0, wherever it is defined.</summary>
    public Bounds Map(Func<double, double> function) =>
        Around(function(Low), function(High), Contains(0) ? function(0) : double.NaN);

    public Bounds Power(Bounds exponent)
    {
        if (double.IsNegative(Low) && !(exponent.IsPoint && (exponent.Low >= 0 || High < 0)))
        {
            return Any;
        }

        Bounds least = Map(x => Math.Pow(x, exponent.Low)), most = Map(x => Math.Pow(x, exponent.High));
        return Around(least.Low, least.High, most.Low, most.High);
    }
}
