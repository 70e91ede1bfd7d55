using System.Runtime.CompilerServices;

namespace DpsCluster.Reports.Html;

/// <summary>
/// Keeps as much of a stream of points as fits a budget. It drops whole values of a dimension and never single points,
/// so what is left is again a grid, with whole lines and heat maps. Whenever the budget is passed, the dimension with
/// the most values loses half of them; its two ends and the values of the worst outliers go last.
/// </summary>
internal sealed class Thinning<T>
{
    /// <summary>At most one value in this many is kept for an outlier's sake, so that the rest stay evenly spread.</summary>
    private const int ValuesPerPin = 4;

    private readonly Sieve[] _sieves;
    private readonly long _budget, _pointCost;
    private readonly List<(long Point, T Item)> _kept = [];

    /// <param name="valueCost">What each kept value of a dimension costs, beside its points.</param>
    /// <param name="pinned">Points to keep if possible, the most wanted first. The first is always kept.</param>
    public Thinning(Dimension[] dimensions, long budget, long pointCost, Func<Dimension, long> valueCost, long[] pinned)
    {
        _sieves = [.. dimensions.Select(dimension => new Sieve(dimension, valueCost(dimension), pinned))];
        (_budget, _pointCost) = (budget, pointCost);
    }

    public IReadOnlyList<(long Point, T Item)> Kept => _kept;

    /// <summary>The indexes that the kept points have along a dimension, in order.</summary>
    public long[] Indexes(int dimension) => [.. _sieves[dimension].Seen.Order()];

    /// <summary>How many times a dimension was halved.</summary>
    public int Halvings(int dimension) => _sieves[dimension].Halvings;

    /// <summary>Halves beforehand as far as so many evenly spread points call for, so that fewer need to be read.</summary>
    public void Expect(long points)
    {
        for (; points > 1 && points * _pointCost > _budget; points /= 2)
        {
            _sieves.MaxBy(sieve => sieve.Dimension.Count >> sieve.Halvings)!.Halvings++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Wants(long point)
    {
        foreach (var sieve in _sieves)
        {
            if (!sieve.Passes(point))
            {
                return false;
            }
        }

        return true;
    }

    public void Add(long point, T item)
    {
        _kept.Add((point, item));
        Note(point);
        while (_kept.Count > 1 && Cost() > _budget)
        {
            _sieves.MaxBy(sieve => sieve.Seen.Count)!.Halvings++;
            _kept.RemoveAll(kept => !Wants(kept.Point));
            Array.ForEach(_sieves, sieve => sieve.Seen.Clear());
            _kept.ForEach(kept => Note(kept.Point));
        }
    }

    private long Cost() => _kept.Count * _pointCost + _sieves.Sum(sieve => sieve.Seen.Count * sieve.ValueCost);

    private void Note(long point)
    {
        foreach (var sieve in _sieves)
        {
            sieve.Seen.Add(sieve.Dimension.IndexOf(point));
        }
    }

    private sealed class Sieve(Dimension dimension, long valueCost, long[] pinned)
    {
        private readonly long[] _pins = [.. pinned.Select(dimension.IndexOf).Distinct()];

        public Dimension Dimension => dimension;

        public long ValueCost => valueCost;

        public HashSet<long> Seen { get; } = [];

        public int Halvings { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool Passes(long point)
        {
            long index = dimension.IndexOf(point), step = 1L << Halvings;
            int pins = (int)Math.Min(_pins.Length, (dimension.Count >> Halvings) / ValuesPerPin);
            return IsOnStep(index - _pins[0])
                || (step < 2 * dimension.Count && (index == 0 || index == dimension.Count - 1))
                || _pins.AsSpan(0, pins).Contains(index);
        }

        /// <summary>
        /// Every other point of a Halton sample lies in the same half of its first range. Multiples of the golden ratio
        /// (Fibonacci hashing) pick nearly as evenly, and fall in step with no such pattern.
        /// </summary>
        private bool IsOnStep(long offset) => dimension.IsOrdered
            ? (offset & ((1L << Halvings) - 1)) == 0
            : unchecked((ulong)offset * 0x9E3779B97F4A7C15) <= ulong.MaxValue >> Halvings;
    }
}
