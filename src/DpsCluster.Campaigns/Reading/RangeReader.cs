using static System.FormattableString;

namespace DpsCluster.Campaigns;

/// <summary>Reads a range: <c>from</c> and <c>to</c>, with <c>step</c> or <c>count</c>, and <c>scale</c>.</summary>
internal sealed class RangeReader
{
    /// <summary>Whole numbers up to here are exact, and so are sums of two.</summary>
    private const double Exact = 1L << 52;

    private const int MostTabulated = 10_000;

    private readonly Section _range;
    private readonly double? _step;
    private readonly long? _count;

    public RangeReader(Node node, IReadOnlyList<string> keys)
    {
        _range = new Section(node, "a range", keys);
        double from = Literals.Number(_range.Require("from", "0.1")), to = Literals.Number(_range.Require("to", "0.9"));
        bool isLog = _range["scale"]?.AsChoice("scale", ["log", "linear"]) == 0;
        if (isLog && !(from > 0 && to > 0))
        {
            throw node.Error(Invariant($"a log scale cannot run from {from} to {to}. Keep both ends above 0."));
        }

        if (!(isLog ? double.IsNormal(to / from) : double.IsFinite(to - from)))
        {
            throw node.Error("the range is too wide to compute with. Bring its ends closer.");
        }

        _range.OneOf("step", "count");
        _count = _range["count"] is { } count ? Literals.Count(count, "count", 1, InputLimits.Points) : null;
        if (_range["step"] is { } step)
        {
            string wanted = Invariant($"{(to < from ? "below" : "above")} 0 to lead from {from} to {to}");
            _step = isLog
                ? throw step.Error("a step has no clear meaning on a log scale. Give 'count' instead.")
                : Literals.Number(step, "step", size => size != 0 && (to == from || to > from == size > 0), wanted);
        }

        Interval = new Interval(
            from, to, isLog, _step is { } whole && double.IsInteger(whole) && double.IsInteger(from) ? whole : 0);
    }

    public Interval Interval { get; }

    /// <summary>Whether a mapping is meant as a range, though its <c>from</c> may be missing or misspelt.</summary>
    public static bool IsRange(MapNode map) =>
        map.Find("from") is not null || (map.Find("to") ?? map.Find("step") ?? map.Find("count")) is ScalarNode;

    /// <summary>The values, with no drift: each is the double nearest to the fraction that the user means.</summary>
    public Series ToSeries()
    {
        var series = _step is { } step ? Stepped(step)
            : _count is { } count ? Counted(count)
            : throw _range.Node.Error("the range has neither 'step' nor 'count'. Add one of them.");
        if (series is not SpacedSeries { Count: <= MostTabulated })
        {
            return series;
        }

        double[] values = new double[series.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = series[i];
        }

        return new ListedSeries(values);
    }

    private Series Counted(long count)
    {
        var (from, to, steps) = (Interval.From, Interval.To, Math.Max(count - 1, 1));
        double unit = CommonDenominator(from, to), first = Math.Round(from * unit), last = Math.Round(to * unit);
        return !Interval.IsLog && Math.Max(unit, Math.Max(Math.Abs(first), Math.Abs(last))) * steps <= Exact
            ? new FractionSeries(first * steps, last - first, unit * steps, count)
            : new SpacedSeries(Interval, count);
    }

    private Series Stepped(double step)
    {
        var (from, to) = (Interval.From, Interval.To);
        double nearest = Math.Round((to - from) / step);
        if (nearest >= InputLimits.Points)
        {
            throw _range.Node.Error($"the range has more than {InputLimits.Points} values. Take a longer step.");
        }

        double unit = CommonDenominator(from, step);
        if (Math.Max(Math.Abs(step), Math.Max(Math.Abs(from), Math.Abs(to))) * unit <= Exact)
        {
            double first = Math.Round(from * unit), stride = Math.Round(step * unit);
            bool passes = Math.Sign((first + nearest * stride) / unit - to) == Math.Sign(step);
            return new FractionSeries(first, stride, unit, (long)nearest + (passes ? 0 : 1));
        }

        int overshoot = Math.Sign(Operation.Difference(nearest * step, to - from)) * Math.Sign(step);
        long steps = (long)nearest - (overshoot > 0 ? 1 : 0);
        return new SpacedSeries(Interval with { To = overshoot == 0 ? to : Interval.Tidied(from + steps * step) }, steps + 1);
    }

    /// <summary>A whole number that makes both numbers whole, or NaN.</summary>
    private static double CommonDenominator(double a, double b)
    {
        double first = Denominator(a), second = Denominator(b), divisor = first;
        for (double rest = second; rest > 0;)
        {
            (divisor, rest) = (rest, divisor % rest);
        }

        double common = first / divisor * second;
        return common <= Exact || common == Math.Max(first, second) ? common : double.NaN;
    }

    /// <summary>The power of ten of a decimal such as 0.125, or else the denominator of a fraction such as 1/3, or NaN.</summary>
    private static double Denominator(double number)
    {
        for (double power = 1; power <= 1e22 && Math.Abs(number) * power < 1e15; power *= 10)
        {
            if (Math.Round(number * power) / power == number)
            {
                return power;
            }
        }

        for (double whole = 3; whole <= 1000; whole++)
        {
            if (Math.Round(number * whole) / whole == number)
            {
                return whole;
            }
        }

        return double.NaN;
    }
}
