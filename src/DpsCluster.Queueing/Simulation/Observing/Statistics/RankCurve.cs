using System.Globalization;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// The number of times up to each edge of a <see cref="LogHistogram"/>, kept exactly at knots that crowd round one
/// quantile and taken as linear between them. A sum of curves has the knots of both, which the grid bounds.
/// </summary>
internal sealed class RankCurve(double[] cells, double[] ranks)
{
    /// <summary>The knots' distances from the quantile, in log odds.</summary>
    private static readonly double[] Offsets =
        [.. Enumerable.Range(-19, 39).Select(step => Math.Sign(step) * 0.004 * Math.Pow(1.5, Math.Abs(step) - 1))];

    private readonly double[] _cells = cells, _ranks = ranks;

    public double Count => _ranks.Length == 0 ? 0 : _ranks[^1];

    /// <summary>Thins a cumulated histogram. Both edges of a chosen cell are knots, so an atom stays a step.</summary>
    public static RankCurve Around(double probability, int[] cells, long[] ranks)
    {
        SortedDictionary<double, double> knots = [];
        if (cells.Length > 0)
        {
            var chosen =
                Offsets.Select(offset => Find(ranks, probability / (probability + (1 - probability) * Math.Exp(offset))));
            foreach (int i in chosen.Concat([0, Math.Min(1, cells.Length - 1), cells.Length - 1]))
            {
                knots[cells[i] - 1] = i == 0 ? 0 : ranks[i - 1];
                knots[cells[i]] = ranks[i];
            }
        }

        return new RankCurve([.. knots.Keys], [.. knots.Values]);
    }

    /// <summary>The index of the first cumulated count that reaches a share of the last.</summary>
    public static int Find(long[] ranks, double share) =>
        Array.BinarySearch(ranks, (long)Math.Ceiling(share * ranks[^1])) is var found && found >= 0 ? found : ~found;

    /// <summary>Takes a curve off the front of a tally.</summary>
    public static RankCurve Read(ref ReadOnlySpan<double> tally)
    {
        int knots = (int)tally[0];
        var curve = new RankCurve(tally.Slice(1, knots).ToArray(), tally.Slice(1 + knots, knots).ToArray());
        tally = tally[(1 + 2 * knots)..];
        return curve;
    }

    public IEnumerable<double> Write() => [_cells.Length, .. _cells, .. _ranks];

    public RankCurve Plus(RankCurve other)
    {
        double[] union = [.. _cells.Union(other._cells).Order()];
        return new RankCurve(union, Array.ConvertAll(union, cell => RankAt(cell) + other.RankAt(cell)));
    }

    /// <summary>
    /// A quantile, between the quantiles that lie a half-width of probability to either side (Woodruff's interval).
    /// </summary>
    public (double Value, double Low, double High) Quantile(double probability, double halfWidth)
    {
        double first = Math.Ceiling(CellAt(probability - halfWidth)), last = Math.Ceiling(CellAt(probability + halfWidth));
        double low = LogHistogram.Edge(first - 1), high = LogHistogram.Edge(last);
        return (first == last ? Roundest(low, high) : LogHistogram.Edge(CellAt(probability)), low, high);
    }

    /// <summary>One cell tells its times apart no further, and an atom there is likeliest to be the shortest decimal.</summary>
    private static double Roundest(double low, double high) => Enumerable.Range(0, 6)
        .Select(digits => ((low + high) / 2).ToString($"E{digits}", CultureInfo.InvariantCulture))
        .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
        .FirstOrDefault(time => time > low && time <= high, high);

    private double RankAt(double cell)
    {
        int next = Array.BinarySearch(_cells, cell);
        if (next >= 0)
        {
            return _ranks[next];
        }

        next = ~next;
        return next == 0 ? 0
            : next == _cells.Length ? Count
            : Linear.Between(_ranks[next - 1], _ranks[next], (cell - _cells[next - 1]) / (_cells[next] - _cells[next - 1]));
    }

    private double CellAt(double share)
    {
        double rank = Math.Clamp(share * Count, 0.5, Count);
        int next = Array.FindIndex(_ranks, reached => reached >= rank);
        return Linear.Between(_cells[next - 1], _cells[next], (rank - _ranks[next - 1]) / (_ranks[next] - _ranks[next - 1]));
    }
}
