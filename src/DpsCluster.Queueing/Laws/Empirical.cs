namespace DpsCluster.Queueing;

/// <summary>Each of a list of sizes, such as a measured trace, is equally likely. Their order does not matter.</summary>
public sealed class Empirical : SizeLaw
{
    private readonly SortedSample _sample;
    private readonly double _factor;
    private double[]? _breakpoints;

    private Empirical(SortedSample sample, double factor)
    {
        (_sample, _factor) = (sample, factor);
        Mean = Require.Positive("the mean of values", factor * sample.Mean);
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    /// <summary>The distinct sizes, 0 among them if the list has it.</summary>
    internal override ReadOnlySpan<double> Breakpoints => _breakpoints ??=
        _factor == 1 ? _sample.Distinct : SortedSample.WithoutRepeats(Array.ConvertAll(_sample.Distinct, size => size * _factor));

    /// <summary>The values before scaling, and the factor that scales them.</summary>
    internal (SortedSample Sample, double Factor) Parts => (_sample, _factor);

    private int Count => _sample.Values.Length;

    /// <summary>The law of a list of sizes.</summary>
    /// <param name="values">Each 0 or more, and not all 0.</param>
    public static Empirical FromValues(IEnumerable<double> values)
    {
        // Abs turns −0 into 0.
        double[] copy = [.. values.Select(value => Math.Abs(Require.NonNegative("values", value)))];
        return copy.Length > 0 ? new(new SortedSample(copy), 1) : throw Require.Refuse("the number of values", 0, "1 or more");
    }

    /// <summary>The law with every size multiplied by a factor. It shares this law's tables, so it takes constant time.</summary>
    /// <param name="factor">Above 0.</param>
    public Empirical Scaled(double factor) => new(_sample, _factor * Require.Positive("scale", factor));

    /// <inheritdoc/>
    public override double Moment(int order) => order == 1 ? Mean : LimitedMoment(order, double.PositiveInfinity);

    /// <inheritdoc/>
    public override double Tail(double size) => Share(Count - CountUpTo(size));

    /// <inheritdoc/>
    public override double Quantile(double probability) => Size(FirstWhere(index => Share(index + 1) >= probability));

    internal override double RoundedTail(double size) => Tail(size * (1 + Rounding));

    internal override double RoundedQuantile(double probability) => Quantile(probability * (1 - Rounding));

    internal override bool IsAlwaysWithin(double size) => RoundedTail(size) == 0;

    internal override double TailQuantile(double tail) => Size(FirstWhere(index => Share(Count - index - 1) <= tail));

    internal override double Density(double size) => 0;

    internal override double Mass(double size) => Share(CountUpTo(size) - CountUpTo(Math.BitDecrement(size)));

    internal override double Excess(double size)
    {
        int next = CountUpTo(size);
        return next == Count ? 0 : _factor * _sample.Excesses[next] / Count + (Size(next) - size) * Share(Count - next);
    }

    internal override double LimitedMoment(int order, double size)
    {
        int below = CountUpTo(size);
        double partial = Math.Pow(_factor, order) * _sample.PowerSums(order)[below] / Count;
        return partial + Special.Capped(order, size, Share(Count - below));
    }

    internal override void Draw(Variates source, Span<double> sizes)
    {
        double[] values = _sample.Values;
        if (values[0] == values[^1])
        {
            sizes.Fill(Size(0));
            return;
        }

        source.Uniform(sizes);
        foreach (ref double size in sizes)
        {
            size = _factor * values[double.ConvertToIntegerNative<int>(size * values.Length)];
        }
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (_sample.Values[0] == _sample.Values[^1])
        {
            Deterministic.FromMean(Size(0)).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("empirical").AddKey(_sample.Identity).Add(_factor);
        }
    }

    private double Size(int index) => _factor * _sample.Values[index];

    private double Share(int count) => (double)count / Count;

    private int CountUpTo(double size)
    {
        int low = 0, high = Count;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            (low, high) = Size(middle) <= size ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The first index at which a condition starts to hold, or the last index.</summary>
    private int FirstWhere(Func<int, bool> holds) => BinarySearch.FirstWhere(Count - 1, holds, static (test, i) => test(i));
}
