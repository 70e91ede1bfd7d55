namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Stands a few thousand atoms in for a long trace or histogram. A run of neighbouring values becomes two atoms that share its
/// mass and first three moments, provided that E[min(B, x)] changes by less than <see cref="Tolerance"/> of itself at every x.
/// </summary>
internal sealed class TraceCompression
{
    public const double Tolerance = 1e-7;

    private readonly double[] _values;

    /// <summary>Each value's weight, and at i the sum of the last i weights. Null where all are 1.</summary>
    private readonly double[]? _weights, _fromTop;
    private readonly List<double> _sizes = [], _counts = [];

    /// <summary>The weighted sum of the values placed so far.</summary>
    private double _placed;
    private bool _changed;

    private TraceCompression(double[] values, double[]? weights) =>
        (_values, _weights, _fromTop) =
            (values, weights, weights is null ? null : Vectors.RunningSums(weights.Length, i => weights[^(i + 1)]));

    /// <param name="values">Ascending.</param>
    /// <param name="weights">Above 0; null if the values are equally likely.</param>
    public static (double[] Sizes, double[] Masses, bool Changed) Compress(double[] values, double[]? weights = null)
    {
        var trace = new TraceCompression(values, weights);

        // Jobs of size 0 add nothing to the tail.
        trace.Place(values.AsSpan().IndexOfAnyExcept(0), values.Length);
        double[] masses = [.. trace._counts.Select(count => count / trace.WeightFrom(0))];
        return ([.. trace._sizes], masses, trace._changed);
    }

    private double Weight(int index) => _weights?[index] ?? 1;

    private double WeightFrom(int start) => _fromTop?[_values.Length - start] ?? _values.Length - start;

    /// <summary>The two-point Gauss rule of a run of values: its sizes, and the weight that the lower one stands for.</summary>
    private (double Low, double High, double LowCount) GaussRule(ReadOnlySpan<double> run, int start, double count)
    {
        double width = run[^1] - run[0], mean = 0, variance = 0, third = 0;
        for (int i = 0; i < run.Length; i++)
        {
            mean += Weight(start + i) * (run[i] - run[0]);
        }

        mean /= count;
        for (int i = 0; i < run.Length; i++)
        {
            double gap = (run[i] - run[0] - mean) / width;
            variance += Weight(start + i) * gap * gap;
            third += Weight(start + i) * gap * gap * gap;
        }

        double centre = third / (2 * variance), radius = Math.Sqrt(centre * centre + variance / count);
        return (
            Math.Max(run[0], run[0] + (mean + width * (centre - radius))),
            Math.Min(run[^1], run[0] + (mean + width * (centre + radius))),
            count * (radius + centre) / (2 * radius));
    }

    /// <summary>Whether Σ weight · (x − value)⁺ stays within tolerance. Its error is linear between values and atoms.</summary>
    private bool Fits(ReadOnlySpan<double> run, int start, double count, (double Low, double High, double LowCount) rule)
    {
        double allowance = Tolerance * (_placed + run[0] * WeightFrom(start)), at = run[0], surplus = 0, error = 0;
        for (int value = 0, atom = 0; value < run.Length;)
        {
            double nextAtom = atom == 0 ? rule.Low : atom == 1 ? rule.High : double.PositiveInfinity;
            double next = Math.Min(run[value], nextAtom);
            (error, at) = (error + surplus * (next - at), next);
            if (!(Math.Abs(error) <= allowance))
            {
                return false;
            }

            if (run[value] <= nextAtom)
            {
                surplus += Weight(start + value++);
            }
            else
            {
                surplus -= atom++ == 0 ? rule.LowCount : count - rule.LowCount;
            }
        }

        return true;
    }

    private void Place(int start, int end)
    {
        ReadOnlySpan<double> run = _values.AsSpan(start..end);
        double count = _weights is null ? run.Length : new ArraySegment<double>(_weights, start, run.Length).Sum();
        if (run[0] == run[^1])
        {
            Add(run[0], count);
            return;
        }

        // Two distinct values are their own rule, and splitting keeps them to the last bit.
        var rule = GaussRule(run, start, count);
        bool hasThreeSizes = run[run.IndexOfAnyExcept(run[0])] < run[^1];
        if (hasThreeSizes && Fits(run, start, count, rule))
        {
            Add(rule.Low, rule.LowCount);
            Add(rule.High, count - rule.LowCount);
            _changed = true;
            return;
        }

        double median = run[run.Length / 2];
        int split = start + (median > run[0] ? run.IndexOf(median) : run.IndexOfAnyExcept(median));
        Place(start, split);
        Place(split, end);
    }

    private void Add(double size, double count)
    {
        _sizes.Add(size);
        _counts.Add(count);
        _placed += size * count;
    }
}
