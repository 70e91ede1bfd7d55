using System.Collections.Concurrent;

namespace DpsCluster.Queueing;

/// <summary>The values of an empirical law and the tables built from them on first use, shared by its scaled copies.</summary>
internal sealed class SortedSample
{
    private readonly Lazy<UInt128> _identity;
    private readonly ConcurrentDictionary<int, double[]> _powerSums = new(concurrencyLevel: 1, capacity: 4);

    /// <param name="values">Kept, and sorted in place.</param>
    public SortedSample(double[] values)
    {
        Array.Sort(values);
        Values = values;
        Mean = values[0] == values[^1] ? values[0] : PowerSums(1)[^1] / values.Length;
        _identity = new(() => new Fingerprint().Add(values).Value);
    }

    public double[] Values { get; }

    public double Mean { get; }

    public UInt128 Identity => _identity.Value;

    public double[] Distinct => field ??= WithoutRepeats(Values);

    /// <summary>At i, the sum of Values[j] − Values[i] over j above i.</summary>
    public double[] Excesses => field ??= BuildExcesses();

    public static double[] WithoutRepeats(double[] sorted) => [.. sorted.Where((value, i) => i == 0 || value != sorted[i - 1])];

    /// <summary>At i, the sum of a power of the i smallest values.</summary>
    public double[] PowerSums(int order) => _powerSums.GetOrAdd(
        order,
        static (k, values) => Vectors.RunningSums(values.Length, i => k == 1 ? values[i] : Math.Pow(values[i], k)),
        Values);

    private double[] BuildExcesses()
    {
        double[] fromTop = Vectors.RunningSums(Values.Length - 1, i => (i + 1) * (Values[^(i + 1)] - Values[^(i + 2)]));
        Array.Reverse(fromTop);
        return fromTop;
    }
}
