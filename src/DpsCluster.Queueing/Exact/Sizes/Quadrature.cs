using MathNet.Numerics.Integration;

namespace DpsCluster.Queueing.Exact;

/// <summary>Adaptive Gauss-Legendre quadrature of a positive function of the size, in the logarithm of the size.</summary>
internal static class Quadrature
{
    private const double Tolerance = 1e-11;
    private const int MostSplits = 2_000;

    private static readonly (double Node, double Weight)[] Fine = Rule(8), Coarse = Rule(2);

    /// <summary>∫ f(x) dx. Its error is that of f, plus what halving each panel changes.</summary>
    /// <param name="edges">Ascending sizes above 0, from one end to the other, between which f is smooth.</param>
    /// <param name="negligible">An absolute error that is small enough.</param>
    public static ValueWithError Of(
        Func<double, ValueWithError> function, ReadOnlySpan<double> edges, CancellationToken cancel, double negligible = 0)
    {
        PriorityQueue<(double From, double To, ValueWithError Left, ValueWithError Right), double> panels = new();
        double value = 0, change = 0;

        // The many narrow panels between the sizes of a trace need few nodes.
        double narrow = edges.Length > 1_000 ? 1.003 : 1;
        ValueWithError Panel(double from, double to) => Apply(to < narrow * from ? Coarse : Fine, function, from, to);
        void Add(double from, double to, ValueWithError whole)
        {
            cancel.ThrowIfCancellationRequested();
            double middle = Middle(from, to);
            var (left, right) = (Panel(from, middle), Panel(middle, to));
            double changed = Math.Abs(left.Value + right.Value - whole.Value);
            panels.Enqueue((from, to, left, right), -changed);
            (value, change) = (value + left.Value + right.Value, change + changed);
        }

        for (int i = 1; i < edges.Length; i++)
        {
            Add(edges[i - 1], edges[i], Panel(edges[i - 1], edges[i]));
        }

        for (int splits = 0; splits < MostSplits && change > Tolerance * value + negligible; splits++)
        {
            panels.TryDequeue(out var worst, out double negated);
            (value, change) = (value - worst.Left.Value - worst.Right.Value, change + negated);
            Add(worst.From, Middle(worst.From, worst.To), worst.Left);
            Add(Middle(worst.From, worst.To), worst.To, worst.Right);
        }

        return panels.UnorderedItems.Aggregate(
            default(ValueWithError),
            (sum, panel) => sum + panel.Element.Left + panel.Element.Right + new ValueWithError(0, -panel.Priority));
    }

    public static double Middle(double from, double to) => Math.Sqrt(from) * Math.Sqrt(to);

    private static (double, double)[] Rule(int order)
    {
        var rule = new GaussLegendreRule(0, 1, order);
        return [.. rule.Abscissas.Zip(rule.Weights)];
    }

    private static ValueWithError Apply((double, double)[] rule, Func<double, ValueWithError> function, double from, double to)
    {
        double width = Special.LogRatio(to, from);
        ValueWithError sum = default;
        foreach (var (node, weight) in rule)
        {
            double size = from * Math.Exp(width * node);
            sum += weight * width * size * function(size);
        }

        return sum;
    }
}
