using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>A law given by a table: a histogram, or points of a distribution function. It may have atoms and a density.</summary>
public sealed class Tabulated : SizeLaw
{
    private readonly SizeTable _table;
    private readonly double _factor;
    private double[]? _breakpoints;

    private Tabulated(SizeTable table, double factor)
    {
        (_table, _factor) = (table, factor);
        Mean = Require.Positive("the mean of values", factor * table.PowerSums(1)[^1]);
        Require.Positive("the largest of values, times scale,", High(Count - 1));
    }

    /// <inheritdoc/>
    public override double Mean { get; }

    internal override bool IsDiscrete => !_table.HasDensity;

    internal override bool HasAtoms => _table.HasAtoms;

    internal override ReadOnlySpan<double> Breakpoints => _breakpoints ??= SortedSample.WithoutRepeats(
        [.. Enumerable.Range(0, 2 * Count).Select(end => end % 2 == 0 ? Low(end / 2) : High(end / 2))]);

    /// <summary>The table before scaling, and the factor that scales it.</summary>
    internal (SizeTable Table, double Factor) Parts => (_table, _factor);

    private int Count => _table.Count;

    /// <summary>The discrete law that takes each value with a probability in proportion to its weight.</summary>
    /// <param name="values">Each 0 or more, in any order. They may repeat.</param>
    /// <param name="weights">Counts or probabilities, one for each value: 0 or more, and not all 0.</param>
    public static Tabulated FromWeights(IEnumerable<double> values, IEnumerable<double> weights)
    {
        (double[] sizes, double[] shares) = Columns(values, "probabilities", weights);
        return new(new([.. sizes.Zip(shares, (size, share) => (size, size, share)).Order()]), 1);
    }

    /// <summary>The law whose distribution function passes through points. The first one's share lies on its value.</summary>
    /// <param name="values">Each 0 or more, ascending. A repeated value is an atom.</param>
    /// <param name="cumulative">In proportion to P(B ≤ value), which is 1 at the last value.</param>
    /// <param name="isStep">Whether the function is level from each point to the next, and not linear.</param>
    public static Tabulated FromCumulative(IEnumerable<double> values, IEnumerable<double> cumulative, bool isStep)
    {
        (double[] sizes, double[] levels) = Columns(values, "cumulative", cumulative);
        RequireAscending("values", sizes, "put the points in ascending order");
        RequireAscending("cumulative", levels, "give running totals, or use law: empirical with these as its probabilities");
        return new(new([.. sizes.Select((size, i) =>
            i == 0 ? (size, size, levels[0]) : (isStep ? size : sizes[i - 1], size, levels[i] - levels[i - 1]))]), 1);
    }

    /// <summary>The law with every size multiplied by a factor. It shares this law's tables, so it takes constant time.</summary>
    /// <param name="factor">Above 0.</param>
    public Tabulated Scaled(double factor) => new(_table, _factor * Require.Positive("scale", factor));

    /// <inheritdoc/>
    public override double Moment(int order) => Math.Pow(_factor, order) * _table.PowerSums(order)[^1];

    /// <inheritdoc/>
    public override double Tail(double size)
    {
        int piece = PieceBeyond(size);
        return piece == Count || size <= Low(piece) ? _table.From(piece)
            : Math.Min(_table.From(piece), _table.From(piece + 1) + MassBeyond(piece, size));
    }

    /// <inheritdoc/>
    /// <remarks>Shares written 0.7 and 0.1 reach 0.8, though their sum in binary falls short of it.</remarks>
    public override double Quantile(double probability) => QuantileIn(PieceReaching(probability * (1 - 1e-15)), probability);

    internal override double RoundedTail(double size) =>
        size * (1 + Rounding) is var reach && PieceBeyond(reach) > PieceBeyond(size) ? Tail(reach) : Tail(size);

    internal override double RoundedQuantile(double probability) =>
        QuantileIn(PieceReaching(probability * (1 - Rounding)), probability);

    internal override bool IsAlwaysWithin(double size) => High(Count - 1) <= size * (1 + Rounding);

    internal override double TailQuantile(double tail)
    {
        int piece = BinarySearch.FirstWhere(Count - 1, (_table, tail), static (at, i) => at._table.From(i + 1) <= at.tail);
        return Math.Max(Low(piece), High(piece) - (tail - _table.From(piece + 1)) / _table.Masses[piece] * Width(piece));
    }

    internal override double Density(double size) =>
        PieceBeyond(size) is var piece && piece < Count && size >= Low(piece) ? _table.Masses[piece] / Width(piece) : 0;

    internal override double Mass(double size)
    {
        // Scaling can round several pieces to one size.
        double mass = 0;
        for (int piece = PieceBeyond(size) - 1; piece >= 0 && Low(piece) == size; piece--)
        {
            mass += _table.Masses[piece];
        }

        return mass;
    }

    internal override double Excess(double size)
    {
        int piece = PieceBeyond(size);
        double within = piece < Count && size > Low(piece) ? MassBeyond(piece, size) * (High(piece++) - size) / 2 : 0;
        return piece == Count ? within : within + _factor * _table.Excesses[piece] + (Low(piece) - size) * _table.From(piece);
    }

    internal override double LimitedMoment(int order, double size)
    {
        int piece = PieceBeyond(size);
        double within = piece < Count && size > Low(piece)
            ? _table.Masses[piece] * (size - Low(piece)) / Width(piece) * Uniform.MomentBetween(order, Low(piece), size)
            : 0;
        return Math.Pow(_factor, order) * _table.PowerSums(order)[piece] + within + Special.Capped(order, size, Tail(size));
    }

    internal override void Draw(Variates source, Span<double> sizes)
    {
        if (Low(0) == High(Count - 1))
        {
            sizes.Fill(Low(0));
            return;
        }

        var picker = _table.Picker;
        source.Uniform(sizes);
        foreach (ref double size in sizes)
        {
            int piece = picker.Pick(size);
            size = _table.HasDensity ? Low(piece) + source.Scalar.NextUniform() * Width(piece) : Low(piece);
        }
    }

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (Low(0) == High(Count - 1))
        {
            Deterministic.FromMean(Low(0)).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("tabulated").AddKey(_table.Identity).Add(_factor);
        }
    }

    private static (double[] Sizes, double[] Shares) Columns(IEnumerable<double> values, string name, IEnumerable<double> shares)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(shares, name);
        // Abs turns −0 into 0.
        double[] sizes = [.. values.Select(value => Math.Abs(Require.NonNegative("values", value)))];
        double[] copy = [.. shares.Select(share => Require.NonNegative(name, share))];
        return sizes.Length == 0 ? throw Require.Refuse("the number of values", 0, "1 or more")
            : copy.Length != sizes.Length
                ? throw Require.Refuse($"the length of {name}", copy.Length, Invariant($"that of values, {sizes.Length}"))
            : copy.Max() == 0 ? throw Require.Refuse($"the largest of {name}", 0, "above 0")
            : (sizes, copy);
    }

    private static void RequireAscending(string name, double[] column, string remedy)
    {
        for (int i = 1; i < column.Length; i++)
        {
            if (column[i] < column[i - 1])
            {
                throw new ModelException(
                    Invariant($"{name} falls from {column[i - 1]} to {column[i]} at point {i + 1}; {remedy}"));
            }
        }
    }

    private double Low(int piece) => _factor * _table.Lows[piece];

    private double High(int piece) => _factor * _table.Highs[piece];

    private double Width(int piece) => High(piece) - Low(piece);

    private double MassBeyond(int piece, double size) => _table.Masses[piece] * ((High(piece) - size) / Width(piece));

    private double QuantileIn(int piece, double probability) =>
        Math.Min(High(piece), Low(piece) + (probability - _table.Before(piece)) / _table.Masses[piece] * Width(piece));

    /// <summary>The first piece that ends beyond a size, or the number of pieces.</summary>
    private int PieceBeyond(double size) =>
        BinarySearch.FirstWhere(Count, (Law: this, size), static (at, i) => at.Law.High(i) > at.size);

    private int PieceReaching(double probability) =>
        BinarySearch.FirstWhere(Count - 1, (_table, probability), static (at, i) => at._table.Before(i + 1) >= at.probability);
}
