using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The <see cref="RankSample"/>s of all a run's groups, greatest value first.</summary>
internal sealed class PooledSample
{
    /// <summary>A group with twice so many points is sampled again, which bounds the memory of a long run.</summary>
    private const int GroupPoints = 1024;

    private readonly List<double> _newKeys = [];
    private readonly List<Point> _newPoints = [];
    private Point[] _points = [];

    /// <summary>The weighted share of the values from the first point up to each, never falling.</summary>
    private double[]? _tails;
    private int _resamplings;

    /// <summary>Adds values of a group that each count for a weight.</summary>
    public void Add(double value, double weight, int group)
    {
        _newKeys.Add(-value);
        _newPoints.Add(new Point(value, weight, group));
    }

    /// <summary>Ends a slice, after which the groups' weights are new.</summary>
    /// <param name="places">Each group's new place, if groups have been joined.</param>
    public void EndSlice(int[]? places)
    {
        _tails = null;
        if (places is not null)
        {
            MergeNew();
            foreach (ref var point in _points.AsSpan())
            {
                point = point with { Group = places[point.Group] };
            }

            Resample(places[^1] + 1);
        }
    }

    /// <summary>Readies the questions below.</summary>
    /// <param name="weights">The groups' weights in the estimator.</param>
    /// <param name="counts">The number of values in each group.</param>
    [MethodImpl(Compile.Hot)]
    public void Weigh(double[] weights, double[] counts)
    {
        if (_tails is null)
        {
            MergeNew();
            _tails = new double[_points.Length];
            double perValue = 1 / Vectors.Dot(weights, counts), sum = 0, most = 0;
            for (int i = 0; i < _tails.Length; i++)
            {
                sum += _points[i].Weight * weights[_points[i].Group];
                _tails[i] = most = double.MaxNative(most, sum * perValue);
            }
        }
    }

    /// <summary>The estimated share of the values that exceed a threshold.</summary>
    public double Tail(double threshold) =>
        First(i => _points[i].Value <= threshold) is > 0 and var above ? _tails![above - 1] : 0;

    /// <summary>The least value that at most a share of the values exceed.</summary>
    public double Inverse(double tail) => _points[Math.Min(First(i => _tails![i] > tail), _points.Length - 1)].Value;

    /// <summary>The widest gap between neighbouring values within a range.</summary>
    public double WidestGap(double low, double high)
    {
        double widest = 0;
        for (int i = First(i => _points[i].Value <= high) + 1; i < _points.Length && _points[i].Value >= low; i++)
        {
            widest = Math.Max(widest, _points[i - 1].Value - _points[i].Value);
        }

        return widest;
    }

    /// <summary>The number of each group's values that exceed a threshold.</summary>
    [MethodImpl(Compile.Hot)]
    public double[] Beyond(double threshold, int groups)
    {
        double[] counts = new double[groups];
        for (int i = 0; i < _points.Length && _points[i].Value > threshold; i++)
        {
            counts[_points[i].Group] += _points[i].Weight;
        }

        return counts;
    }

    private int First(Func<int, bool> holds) => BinarySearch.FirstWhere(_points.Length, holds, static (test, i) => test(i));

    [MethodImpl(Compile.Hot)]
    private void MergeNew()
    {
        var added = CollectionsMarshal.AsSpan(_newPoints);
        CollectionsMarshal.AsSpan(_newKeys).Sort(added);
        int old = _points.Length;
        Array.Resize(ref _points, old + added.Length);
        for (int next = added.Length; next > 0;)
        {
            _points[old + next - 1] = old > 0 && _points[old - 1].Value < added[next - 1].Value ? _points[--old] : added[--next];
        }

        _newKeys.Clear();
        _newPoints.Clear();
    }

    private void Resample(int groups)
    {
        var ofGroup = _points.ToLookup(point => point.Group);
        var sample = new RankSample(new RandomStream((UInt128)(++_resamplings)));
        bool[] isLarge = [.. Enumerable.Range(0, groups).Select(group => ofGroup[group].Count() >= 2 * GroupPoints)];
        _points = Array.FindAll(_points, point => !isLarge[point.Group]);
        foreach (var points in ofGroup.Where(points => isLarge[points.Key]))
        {
            double count = points.Sum(point => point.Weight), passed = 0, place = count * sample.Place(0, GroupPoints);
            int stratum = 0;
            foreach (var point in points)
            {
                for (passed += point.Weight; stratum < GroupPoints && place <= passed;)
                {
                    Add(point.Value, RankSample.Weight(stratum, GroupPoints, count), point.Group);
                    place = count * Math.Min(1 - 1e-12, sample.Place(++stratum, GroupPoints));
                }
            }
        }
    }

    private readonly record struct Point(double Value, double Weight, int Group);
}
