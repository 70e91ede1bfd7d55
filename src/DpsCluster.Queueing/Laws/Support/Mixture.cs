using static System.FormattableString;

namespace DpsCluster.Queueing;

/// <summary>Checks a list of values with probabilities, and puts it in a canonical form.</summary>
internal static class Mixture
{
    /// <summary>The distinct values of positive probability, ascending, and their probabilities.</summary>
    public static (T[] Values, double[] Probabilities) Merge<T>(
        string name, IReadOnlyList<T> values, IReadOnlyList<double> probabilities, Func<string, T, T> check)
        where T : IEquatable<T>
    {
        if (probabilities.Count != values.Count)
        {
            string wanted = Invariant($"that of {name}, {values.Count}");
            throw Require.Refuse("the number of probabilities", probabilities.Count, wanted);
        }

        T[] sorted = [.. values.Select(value => check(name, value))];
        double[] weights = [.. probabilities];
        Array.Sort(sorted, weights);
        weights = Require.Distribution("probabilities", weights);
        int kept = 0;
        for (int i = 0; i < sorted.Length; i++)
        {
            if (kept > 0 && sorted[i].Equals(sorted[kept - 1]))
            {
                weights[kept - 1] += weights[i];
            }
            else if (weights[i] > 0)
            {
                (sorted[kept], weights[kept]) = (sorted[i], weights[i]);
                kept++;
            }
        }

        return (sorted[..kept], kept == 1 ? [1] : weights[..kept]);
    }
}
