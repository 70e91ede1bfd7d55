namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Stands a few thousand atoms in for a long trace. A run of neighbouring values becomes the two atoms that share its mass and
/// first three moments, provided that E[min(B, x)] changes by less than <see cref="Tolerance"/> of itself at every x.
/// </summary>
internal sealed class TraceCompression
{
    public const double Tolerance = 1e-7;

    private readonly double[] _values;
    private readonly List<double> _sizes = [], _counts = [];

    /// <summary>The sum of the values placed so far.</summary>
    private double _placed;
    private bool _changed;

    private TraceCompression(double[] values) => _values = values;

    /// <param name="values">Ascending.</param>
    public static (double[] Sizes, double[] Masses, bool Changed) Compress(double[] values)
    {
        var trace = new TraceCompression(values);

        // Jobs of size 0 add nothing to the tail.
        trace.Place(values.AsSpan().IndexOfAnyExcept(0), values.Length);
        double[] masses = [.. trace._counts.Select(count => count / values.Length)];
        return ([.. trace._sizes], masses, trace._changed);
    }

    /// <summary>The two-point Gauss rule of some values: its sizes, and how many values the lower one stands for.</summary>
    private static (double Low, double High, double LowCount) GaussRule(ReadOnlySpan<double> run)
    {
        double width = run[^1] - run[0], mean = 0, variance = 0, third = 0;
        foreach (double value in run)
        {
            mean += value - run[0];
        }

        mean /= run.Length;
        foreach (double value in run)
        {
            double gap = (value - run[0] - mean) / width;
            variance += gap * gap;
            third += gap * gap * gap;
        }

        double centre = third / (2 * variance), radius = Math.Sqrt(centre * centre + variance / run.Length);
        return (
            Math.Max(run[0], run[0] + (mean + width * (centre - radius))),
            Math.Min(run[^1], run[0] + (mean + width * (centre + radius))),
            run.Length * (radius + centre) / (2 * radius));
    }

    /// <summary>Whether Σ (x − value)⁺ is kept within an allowance. Its error is linear between values and atoms.</summary>
    private static bool Fits(ReadOnlySpan<double> run, (double Low, double High, double LowCount) rule, double allowance)
    {
        double at = run[0], surplus = 0, error = 0;
        for (int value = 0, atom = 0; value < run.Length;)
        {
            double nextAtom = atom == 0 ? rule.Low : atom == 1 ? rule.High : double.PositiveInfinity;
            double next = Math.Min(run[value], nextAtom);
            (error, at) = (error + surplus * (next - at), next);
            if (Math.Abs(error) > allowance)
            {
                return false;
            }

            if (run[value] <= nextAtom)
            {
                (surplus, value) = (surplus + 1, value + 1);
            }
            else
            {
                surplus -= atom++ == 0 ? rule.LowCount : run.Length - rule.LowCount;
            }
        }

        return true;
    }

    private void Place(int start, int end)
    {
        ReadOnlySpan<double> run = _values.AsSpan(start..end);
        if (run[0] == run[^1])
        {
            Add(run[0], run.Length);
            return;
        }

        // Two distinct values are their own rule, and splitting keeps them to the last bit.
        var rule = GaussRule(run);
        bool hasThreeSizes = run[run.IndexOfAnyExcept(run[0])] < run[^1];
        if (hasThreeSizes && Fits(run, rule, Tolerance * (_placed + run[0] * (_values.Length - start))))
        {
            Add(rule.Low, rule.LowCount);
            Add(rule.High, run.Length - rule.LowCount);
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
