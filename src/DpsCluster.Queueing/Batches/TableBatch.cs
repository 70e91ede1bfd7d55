using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing;

/// <summary>A list of batch sizes, each with its probability.</summary>
public sealed class TableBatch : BatchLaw
{
    private readonly int[] _sizes;
    private readonly double[] _probabilities;

    /// <summary>At i, the probability of the i-th size or a larger one.</summary>
    private readonly double[] _tails;
    private AliasTable? _picker;

    /// <summary>The law that gives sizes[i] jobs with probability probabilities[i].</summary>
    /// <param name="sizes">Each from 1 to 1,000,000, in any order.</param>
    /// <param name="probabilities">One for each size. They sum to 1.</param>
    public TableBatch(IReadOnlyList<int> sizes, IReadOnlyList<double> probabilities)
    {
        (_sizes, _probabilities) =
            Mixture.Merge("sizes", sizes, probabilities, static (name, size) => Require.Between(name, size, 1, Limits.BatchSize));
        _tails = new double[_sizes.Length + 1];
        for (int i = _sizes.Length - 1; i >= 0; i--)
        {
            _tails[i] = i == 0 ? 1 : Math.Min(1, _tails[i + 1] + _probabilities[i]);
        }
    }

    /// <summary>The number of different sizes.</summary>
    internal int Count => _sizes.Length;

    /// <inheritdoc/>
    public override double FactorialMoment(int order)
    {
        double sum = 0;
        for (int i = 0; i < _sizes.Length; i++)
        {
            sum += _probabilities[i] * (double)FallingPower(_sizes[i], order);
        }

        return sum;
    }

    internal override double Mass(int jobs) => Array.BinarySearch(_sizes, jobs) is >= 0 and var index ? _probabilities[index] : 0;

    internal override double Tail(int jobs)
    {
        int index = Array.BinarySearch(_sizes, jobs);
        return _tails[index >= 0 ? index + 1 : ~index];
    }

    [MethodImpl(Compile.Hot)]
    internal override GeneratingFunction<TLanes> Generate<TLanes>(ComplexLanes<TLanes> complement)
    {
        GeneratingFunction<TLanes> one = GeneratingFunction<TLanes>.One(complement), beyond = GeneratingFunction<TLanes>.None;
        for (int i = _sizes.Length - 1; i >= 0; i--)
        {
            double goesOn = _tails[i + 1] > 0 ? _tails[i + 1] / _tails[i] : 0;
            beyond = one.Power(_sizes[i] - (i > 0 ? _sizes[i - 1] : 0)) * GeneratingFunction<TLanes>.None.Or(beyond, goesOn);
        }

        return beyond;
    }

    internal override int Draw(ref RandomStream random) =>
        _sizes[_sizes.Length == 1 ? 0 : (_picker ??= new(_probabilities)).Pick(random.NextUniform())];

    internal override void AddTo(Fingerprint fingerprint)
    {
        if (_sizes.Length == 1)
        {
            new FixedBatch(_sizes[0]).AddTo(fingerprint);
        }
        else
        {
            fingerprint.Add("table").Add(Array.ConvertAll(_sizes, size => (double)size)).Add(_probabilities);
        }
    }
}
