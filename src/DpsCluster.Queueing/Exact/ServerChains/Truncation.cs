using MathNet.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>The states of one rung. Arrivals that would lead out of them are dropped.</summary>
/// <param name="Caps">The most jobs of each class, and last of all classes. Users who do not think are not counted.</param>
/// <param name="RareTail">The probability of a batch too large to follow.</param>
internal sealed record Truncation(int[] Caps, double RareTail)
{
    public int Total => Caps[^1];

    /// <summary>
    /// The truncation that drops nothing; if there is no such, its total is <see cref="QueueChain.Unlimited"/>.
    /// </summary>
    public static Truncation Whole(ServerLayout layout)
    {
        int Cap(double most, int permanent) => (int)Math.Min(most - permanent, QueueChain.Unlimited);
        var ofClasses = layout.Permanent.Select((permanent, k) => Cap(layout.Model.JobsOf(k).Most, permanent));
        return new([.. ofClasses, Cap(layout.Model.MostPresent, layout.Permanent.Sum())], RareTail: 0);
    }

    /// <summary>The number of states, or infinity if it is far beyond any cap.</summary>
    public double States(ServerLayout layout)
    {
        static double Ways(double items, int boxes) =>
            items == 0 ? 1 : SpecialFunctions.Binomial((int)items + boxes - 1, boxes - 1);
        if (layout.Model.Server.Places is { } places)
        {
            return Ways(Math.Min(places, Total), layout.Phases.Length + 1)
                + Math.Max(0, Total - places) * Ways(places, layout.Phases.Length);
        }

        double[] byTotal = [layout.Streams.Aggregate(1.0, (product, stream) => product * stream.Intensities.Length)];
        foreach (int k in layout.Model.Arriving)
        {
            int cap = Math.Min(Caps[k], Total), phases = layout.Phases.Count(phase => phase.Class == k);
            if ((cap + 1.0) * byTotal.Length > 4 * ChainCaps.States)
            {
                return double.PositiveInfinity;
            }

            double[] longer = new double[Math.Min(byTotal.Length + cap, Total + 1)];
            for (int jobs = 0; jobs <= cap; jobs++)
            {
                double ways = Ways(jobs + layout.Permanent[k], phases)
                    * (layout.Thinkers[k] is { } users ? Ways(users.Users - jobs, users.Stages.Count) : 1);
                Vectors.AddScaledToStart(
                    longer.AsSpan(jobs), ways, byTotal.AsSpan(0, Math.Min(byTotal.Length, longer.Length - jobs)));
            }

            byTotal = longer;
        }

        return byTotal.Sum() is var states && double.IsNaN(states) ? double.PositiveInfinity : states;
    }
}
