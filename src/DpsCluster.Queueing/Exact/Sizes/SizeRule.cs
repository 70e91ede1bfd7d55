using System.Runtime.CompilerServices;
using MathNet.Numerics.Integration;

namespace DpsCluster.Queueing.Exact;

/// <summary>Any law as weighted sizes, close enough together to average a function that is smooth in the size.</summary>
internal sealed class SizeRule
{
    /// <summary>In a law of more breakpoints than this, those within a ratio of each other are lumped at their mean.</summary>
    private const int Many = 2_000;
    private const double Close = 1.001, Heavy = 1e-4;

    private static readonly ConditionalWeakTable<SizeLaw, SizeRule> Known = [];
    private static readonly GaussLegendreRule Fine = new(0, 1, 12), Coarse = new(0, 1, 3);

    private readonly SizeLaw _law;
    private readonly List<(double Size, double Mass)> _points = [];

    /// <summary>Where the law has a smooth density.</summary>
    private readonly List<(double From, double To)> _pieces = [];

    private SizeRule(SizeLaw law)
    {
        _law = law;
        var breaks = law.Breakpoints;
        double[] marks = breaks.Length > 20 ? [] : SizeAverage.Edges([law]);
        double end = 0;
        for (int first = 0, last = 0; first < breaks.Length; first = ++last)
        {
            while (breaks.Length > Many && last + 1 < breaks.Length && breaks[last + 1] <= Close * breaks[first])
            {
                last++;
            }

            AddPieces(end, breaks[first], marks);
            AddLump(breaks[first], end = breaks[last]);
        }

        AddPieces(end, law.Largest, marks);
    }

    /// <summary>The sizes above 0 that have a probability of 1e-4 or more.</summary>
    public List<(double Size, double Mass)> Atoms { get; } = [];

    public static SizeRule Of(SizeLaw law) => Known.GetValue(law, static law => new(law));

    /// <summary>The sizes above one bound and up to another. Where the first is 0, they stand for all sizes above 0.</summary>
    public List<(double Size, double Mass)> Between(double low, double high)
    {
        List<(double Size, double Mass)> points = _points.FindAll(point => point.Size > low && point.Size <= high);
        if (low == 0 && _pieces.Count > 0)
        {
            low = 1e-9 * Math.Min(high, _law.Mean);
            points.RemoveAll(point => point.Size <= low);
            points.Add((low / 2, _law.Tail(0) - _law.Tail(low)));
        }

        foreach (var piece in _pieces)
        {
            for (double from = Math.Max(piece.From, low), end = Math.Min(piece.To, high), to; from < end; from = to)
            {
                to = Math.Min(end, from * (from < 1e-4 * Math.Min(high, _law.Mean) ? 4 : 1.25));
                var rule = to < 1.01 * from && _pieces.Count > 100 ? Coarse : Fine;
                for (int i = 0; i < rule.Order; i++)
                {
                    double size = from + (to - from) * rule.GetAbscissa(i);
                    points.Add((size, (to - from) * rule.GetWeight(i) * _law.Density(size)));
                }
            }
        }

        points.RemoveAll(point => !(point.Mass > 0));
        return points;
    }

    private void AddPieces(double from, double to, double[] marks)
    {
        if (from < to && (double.IsInfinity(to) || _law.Density((from + to) / 2) > 0))
        {
            double[] edges = [from, .. marks.Where(mark => mark > from && mark < to), to];
            _pieces.AddRange(edges.Zip(edges.Skip(1)));
        }
    }

    private void AddLump(double from, double to)
    {
        double before = _law.Tail(from) + _law.Mass(from), after = _law.Tail(to);
        double mass = from == to ? _law.Mass(to) : before - after;
        if (to == 0 || mass <= 0)
        {
            return;
        }

        // An atom that holds most of a lump is its median.
        double median = from == to ? to : _law.TailQuantile(after + mass / 2), atom = _law.Mass(median);
        double beyond = _law.Excess(from) - _law.Excess(to) - (to - from) * after;
        if (atom >= Heavy)
        {
            Atoms.Add((median, atom));
            _points.Add((median, atom));
            (mass, beyond) = (mass - atom, beyond - atom * (median - from));
        }

        if (mass > 1e-12 * before)
        {
            _points.Add((Math.Clamp(from + beyond / mass, from, to), mass));
        }
    }
}
