using DpsCluster.Queueing.Exact;
using static System.FormattableString;

namespace DpsCluster.Queueing.Approximations;

/// <summary>
/// The law of one class's count under separate time scales: a negative binomial, mixed over the slower classes. Its
/// generating function is exp Σ ℓ_k, over the class and the slower ones, with ℓ_k = −ln(1 + odds_k (1 − E_k)), where E is z
/// for the class itself and then E_k = exp(g_k Σ_(j&lt;k) ℓ_j / g_j). All these are power series of positive terms.
/// </summary>
/// <param name="levels">The class, then the slower ones in order.</param>
internal sealed class TimeScaleCounts(TimeScaleLevel[] levels, CancellationToken cancel)
{
    /// <summary>The series cost the square of their length.</summary>
    private const int MaxCount = 20_000;

    private const double Tolerance = 1e-10;

    private static readonly Answer TooLarge = Answer.Unsupported(Invariant($"time_scale gives counts up to {MaxCount}"));

    /// <summary>The product of the classes' negative binomial masses.</summary>
    public static double JointMass(TimeScaleLevel[] levels, ReadOnlySpan<int> counts)
    {
        double logMass = 0, slowerWeight = 0;
        for (int rank = levels.Length - 1; rank >= 0; rank--)
        {
            var (jobClass, weight, odds, _, _) = levels[rank];
            double shape = 1 + slowerWeight / weight;
            int jobs = counts[jobClass];
            logMass -= shape * Special.Log1P(odds);
            logMass += jobs == 0 ? 0 : LogRisingOverFactorial(shape, jobs) - jobs * Special.Log1P(1 / odds);
            slowerWeight += weight * jobs;
        }

        return Math.Exp(logMass);
    }

    public Answer Mass(double count) => count > MaxCount ? TooLarge : SojournMetrics.Finite(Masses((int)count)[^1]);

    /// <summary>
    /// P(N &gt; count): by complement while that keeps its digits, or else summed until the rest is negligible.
    /// </summary>
    public Answer Tail(double count)
    {
        if (count > MaxCount)
        {
            return TooLarge;
        }

        int last = (int)count;
        double some = Math.Abs(Special.ExpM1(LogTransform(double.NegativeInfinity)));
        double complement = some - Vectors.Sum(Masses(last).AsSpan(1));
        if (complement >= 1e-4 * some)
        {
            return Answer.Ok(complement);
        }

        double sum;
        int end = last;
        do
        {
            end = Math.Min(2 * end + 32, 2 * MaxCount);
            sum = Vectors.Sum(Masses(end).AsSpan(last + 1));
            if (ChernoffBound(end) <= Tolerance * sum)
            {
                return Answer.Ok(sum);
            }
        }
        while (end < 2 * MaxCount);

        return complement >= 1e-7 * some
            ? Answer.Ok(complement)
            : Answer.Imprecise(sum, Invariant($"the tail reaches beyond {end} jobs, and this leaves that part out"));
    }

    /// <summary>ln(Γ(shape + n) / (Γ(shape) n!)); term by term where the log-gammas of a huge shape would cancel.</summary>
    private static double LogRisingOverFactorial(double shape, int jobs) => jobs <= MaxCount
        ? Enumerable.Range(1, jobs).Sum(n => Math.Log((shape + (n - 1)) / n))
        : -Math.Log(jobs) - MathNet.Numerics.SpecialFunctions.BetaLn(shape, jobs);

    /// <summary>
    /// The coefficients of exp(constant + f), by n e_n = Σ j f_j e_(n−j), last first. They are carried with a scale of their
    /// own, because e_0 may underflow where later ones do not.
    /// </summary>
    /// <param name="slopes">j f_j.</param>
    private static double[] ExponentialReversed(double constant, double[] slopes)
    {
        double[] reversed = new double[slopes.Length];
        reversed[^1] = 1;
        for (int n = 1; n < slopes.Length; n++)
        {
            double term = reversed[^(n + 1)] = Vectors.Dot(slopes.AsSpan(1, n), reversed.AsSpan(^n)) / n;
            if (term > 1e100)
            {
                reversed = Vectors.Scaled(1 / term, reversed);
                constant += Math.Log(term);
            }
        }

        return Array.ConvertAll(reversed, term => Math.Exp(constant + Math.Log(term)));
    }

    /// <summary>P(N = 0), …, P(N = last).</summary>
    private double[] Masses(int last)
    {
        // A series is its constant term and its slopes j f_j. One is Σ ℓ_k, the other Σ ℓ_k / g_k.
        double total = 0, perWeight = 0;
        double[] totalSlopes = new double[last + 1], perWeightSlopes = new double[last + 1], slopes = new double[last + 1];
        foreach (var (rank, (_, weight, odds, _, _)) in levels.Index())
        {
            cancel.ThrowIfCancellationRequested();
            double[] inner = rank == 0
                ? [.. Enumerable.Range(0, last + 1).Select(i => i == last - 1 ? 1.0 : 0)]
                : ExponentialReversed(weight * perWeight, Vectors.Scaled(weight, perWeightSlopes));
            double excess = rank == 0 ? odds : -odds * Special.ExpM1(weight * perWeight);
            for (int n = 1; n <= last; n++)
            {
                double earlier = Vectors.Dot(slopes.AsSpan(1, n - 1), inner.AsSpan(^n));
                slopes[n] = odds * (n * inner[^(n + 1)] + earlier) / (1 + excess);
            }

            total -= Special.Log1P(excess);
            perWeight -= Special.Log1P(excess) / weight;
            Vectors.AddScaled(totalSlopes, 1, slopes);
            Vectors.AddScaled(perWeightSlopes, 1 / weight, slopes);
        }

        double[] masses = ExponentialReversed(total, totalSlopes);
        Array.Reverse(masses);
        return masses;
    }

    /// <summary>ln E[e^(sN)]; infinite where the series diverges.</summary>
    private double LogTransform(double exponent)
    {
        double total = 0, perWeight = 0;
        foreach (var (rank, level) in levels.Index().Where(level => level.Item.Odds > 0))
        {
            double excess = -level.Odds * Special.ExpM1(rank == 0 ? exponent : level.Weight * perWeight);
            if (excess <= -1)
            {
                return double.PositiveInfinity;
            }

            total -= Special.Log1P(excess);
            perWeight -= Special.Log1P(excess) / level.Weight;
        }

        return total;
    }

    /// <summary>An upper bound on P(N &gt; count).</summary>
    private double ChernoffBound(int count) => Math.Exp(
        Enumerable.Range(0, 250).Select(step => 700 * Math.Pow(0.9, step)).Min(s => LogTransform(s) - s * (count + 1)));
}
