using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Jobs that arrive together and have nearly equal sizes leave together, so the law of their count oscillates, with peaks at
/// multiples of the batch size. A short series misses that ripple, and a fitted law smooths it.
/// </summary>
internal static class CountRipple
{
    private const int Steps = 64;

    /// <summary>About the error that this leaves in a probability.</summary>
    /// <param name="reach">The greatest frequency that the series follows, in radians per job.</param>
    public static double Missed(Branching system, Query query, double value, double reach)
    {
        var (model, k) = (system.Model, query.Class);
        var law = model.Classes[k].Size;
        Complex Thinned(Complex complement) =>
            system.Stream.At(k, model.Classes.Select((_, j) => j == k ? complement : 0)).Thinned;
        static Complex Turn(double angle) => Special.OneLessExp(new(0, angle));

        // The first frequency above 0 at which the batch's generating function has a peak.
        double batch = 1 + model.Companions(k, k), step = Math.Tau / Steps / batch;
        double Depth(int i) => Thinned(Turn(i * step)).Real;
        double frequency = step * Enumerable.Range(1, (int)Math.Min(8 * Steps, Math.PI / step + 1))
            .FirstOrDefault(i => Depth(i) < Depth(i - 1) && Depth(i) <= Depth(i + 1));
        if (frequency == 0)
        {
            return 0;
        }

        // The spans of service over which about a given share of a batch's jobs remain.
        var spans = Enumerable.Range(1, Steps).Select(i => (Share: (double)i / Steps,
            Length: law.TailQuantile((i - 0.5) / Steps) - (i < Steps ? law.TailQuantile((i + 0.5) / Steps) : 0))).ToList();
        double Integral(Func<double, double> function) => spans.Sum(span => span.Length * function(span.Share));

        // For two jobs, the mean of the smaller size over that of the larger.
        bool isNarrow = Integral(share => share * share) > 0.97 * Integral(share => share * (2 - share));
        double lost = frequency > reach ? 1 : isNarrow ? Math.Min(1, query.At / 100) : 0;

        // Each batch present keeps a part of the ripple: the generating function of what remains of it.
        double present = Integral(share => Thinned(share).Real);
        var thinned = spans.Aggregate(Complex.Zero, (sum, span) => sum + span.Length * Thinned(span.Share * Turn(frequency)));
        double height = present > 0 ? Math.Pow(Math.Min(1, (1 - thinned / present).Magnitude), query.At / batch) : 0;

        // A tail's ripple is about the batch size times the probability of a single count.
        double size = Math.Clamp(Math.Abs(value), 1e-300, 1);
        return lost * height * batch * size * (query.Metric == Metric.JobsTail ? -Math.Log(size) / query.At : 1);
    }
}
