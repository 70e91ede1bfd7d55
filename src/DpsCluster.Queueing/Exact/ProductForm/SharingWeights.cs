using static MathNet.Numerics.SpecialFunctions;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The product form of n jobs that share c cores equally (Cohen 1979). A state has the weight Φ(n) = n! / Π min(i, c), times
/// ρ^j / j! for j open jobs, times C(N, m) (size / think)^m for m jobs of N users. All weights are given as logarithms.
/// </summary>
/// <param name="cores">c, which need not be whole.</param>
internal sealed class SharingWeights(double cores, CancellationToken cancel)
{
    private readonly int _whole = (int)cores;

    public static double OfOpen(double load, int jobs) => jobs == 0 ? 0 : jobs * Math.Log(load) - FactorialLn(jobs);

    /// <param name="ratio">The mean size over the mean thinking time.</param>
    public static double OfClosed(int users, double ratio, int jobs) => BinomialLn(users, jobs) + jobs * Math.Log(ratio);

    /// <summary>Φ(n).</summary>
    public double OfTotal(int jobs) =>
        jobs <= _whole ? 0 : FactorialLn(jobs) - FactorialLn(_whole) - (jobs - _whole) * Math.Log(cores);

    /// <summary>The weight of each number of jobs, for two independent groups of users together.</summary>
    public double[] Convolve(double[] first, double[] second)
    {
        double[] both = new double[first.Length + second.Length - 1];
        for (int n = 0; n < both.Length; n++)
        {
            cancel.ThrowIfCancellationRequested();
            LogSum sum = new();
            for (int i = Math.Max(0, n - second.Length + 1); i <= Math.Min(n, first.Length - 1); i++)
            {
                sum.Add(first[i] + second[n - i]);
            }

            both[n] = sum.Log;
        }

        return both;
    }

    /// <summary>The weight of all states of up to a limit of jobs, of which some stay for good.</summary>
    /// <param name="closed">The weight of each number of the users' jobs.</param>
    public double OfAll(double[] closed, int permanent, double load, int? limit)
    {
        LogSum sum = new();
        for (int m = 0; m < closed.Length && !(permanent + m > limit); m++)
        {
            cancel.ThrowIfCancellationRequested();
            sum.Add(closed[m] + OverOpen(permanent + m, load, limit));
        }

        return sum.Log;
    }

    /// <summary>The weight of the states of just so many jobs.</summary>
    public double OfLevel(double[] closed, int permanent, double load, int jobs)
    {
        LogSum sum = new();
        for (int m = 0; m < closed.Length && permanent + m <= jobs; m++)
        {
            sum.Add(closed[m] + OfOpen(load, jobs - permanent - m));
        }

        return sum.Log + OfTotal(jobs);
    }

    /// <summary>Σ_j Φ(others + j) ρ^j / j!. Its terms rise and then fall.</summary>
    private double OverOpen(int others, double load, int? limit)
    {
        if (load == 0)
        {
            return OfTotal(others);
        }

        LogSum sum = new();
        int head = limit - others + 1 ?? Math.Max(0, _whole - others);
        for (int j = 0; j < head && sum.Add(OfOpen(load, j) + OfTotal(others + j));)
        {
            j++;
        }

        if (limit is null)
        {
            // Once all cores are busy the terms are those of a negative binomial law, whose tail is a binomial sum.
            double busy = Math.Log(load / cores), idle = Math.Log((cores - load) / cores);
            LogSum tail = new();
            for (int i = 0; i <= (head == 0 ? 0 : others); i++)
            {
                tail.Add(head == 0 ? 0 : BinomialLn(others + head, i) + i * idle + (others + head - i) * busy);
            }

            sum.Add(tail.Log + FactorialLn(others) - FactorialLn(_whole)
                + (_whole - others) * Math.Log(cores) - (others + 1) * idle);
        }

        return sum.Log;
    }
}
