using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// A function of time f(x) = Σ_m P(Poisson(Λx) = m) a_m, where a_m is its value after m steps of a chain that steps at a
/// uniform rate Λ. All terms are positive, so a tail of 1e-30 keeps its digits. Steps are taken as needed, and shared.
/// </summary>
/// <param name="stepWork">Transitions followed in one step.</param>
/// <param name="terms">The a_m, each with an error that grows with m. If they end, the last one holds from there on.</param>
/// <param name="direct">Another way to f(x), if there is one, whose cost does not grow with the number of steps.</param>
internal sealed class Uniformized(
    double rate, double stepWork, IEnumerator<ValueWithError> terms, Func<double, ValueWithError>? direct,
    CancellationToken cancel)
{
    /// <summary>Less probability than this, left in a chain or in the Poisson weights, is dropped and counted as error.</summary>
    public const double Nothing = 1e-300;

    /// <summary>Beyond this mean number of steps, the direct way is the faster.</summary>
    private const double DirectFrom = 20_000;

    private readonly List<ValueWithError> _terms = [];

    /// <summary>A time up to which the caps allow it to be computed.</summary>
    public double Reach =>
        direct is null ? Math.Max(0, MostSteps - 9 * Math.Sqrt(MostSteps) - 26) / rate : double.PositiveInfinity;

    private double MostSteps => Math.Min(ChainCaps.Steps, ChainCaps.Work / stepWork);

    public ValueWithError At(double time)
    {
        double mean = rate * time, sum = 0, total = 0, weight = 1;
        int mode = (int)Math.Min(mean, ChainCaps.Steps), last = (int)Math.Min(mean + 9 * Math.Sqrt(mean) + 25, int.MaxValue);
        if (direct is not null && mean is > DirectFrom and < 1e20)
        {
            cancel.ThrowIfCancellationRequested();
            return direct(time);
        }

        if (last > MostSteps)
        {
            throw new ChainTooLargeException(Invariant(
                $"following a job so long takes more than {MostSteps:N0} steps of the Markov chain; use simulation"));
        }

        while (_terms.Count <= last && terms.MoveNext())
        {
            cancel.ThrowIfCancellationRequested();
            _terms.Add(terms.Current);
        }

        for (int m = mode; m <= last; weight *= mean / ++m)
        {
            (sum, total) = (sum + weight * Term(m).Value, total + weight);
        }

        weight = 1;
        for (int m = mode; m > 0 && weight > Nothing; m--)
        {
            weight *= m / mean;
            (sum, total) = (sum + weight * Term(m - 1).Value, total + weight);
        }

        return new ValueWithError(sum / total, Term(last).Error + Nothing + sum / total * last * 1e-16);
    }

    /// <summary>The time at which a survival function falls to 1 − probability.</summary>
    /// <param name="guess">A time of the right order.</param>
    public ValueWithError Quantile(double probability, double guess)
    {
        double tail = 1 - probability, high = guess;
        double Crossing(double level)
        {
            while (At(high).Value > level)
            {
                high *= 1.25;
            }

            return BinarySearch.LeastWhere(time => time >= high || At(time).Value <= level);
        }

        double quantile = Crossing(tail), error = Math.Max(At(quantile).Error, At(high).Error);
        return new ValueWithError(quantile, error < tail / 2 ? Crossing(tail - error) - Crossing(tail + error) : high);
    }

    /// <summary>Answers <c>sojourn_tail</c> or <c>sojourn_quantile</c>, if this is a survival function.</summary>
    /// <param name="mean">About the mean sojourn time.</param>
    public Answer Ask(Query query, double mean) => (query.Metric == Metric.SojournTail
        ? At(query.At)
        : Quantile(query.At, mean * Math.Max(0.1, -Math.Log(1 - query.At)))).ToAnswer();

    private ValueWithError Term(int step) => _terms[Math.Min(step, _terms.Count - 1)];
}
