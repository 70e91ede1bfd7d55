namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Cuts the tagged job's sizes into strata by pilot runs. With p(b) = P(S &gt; x | B = b), a stratum adds between
/// p(low) and p(high) times its mass to the tail, and is split until those bounds are close. Its tilt is its upper end's.
/// </summary>
internal static class Stratification
{
    private const int MostNodes = 40, MostTrials = 18, TrialPaths = 24;

    /// <summary>A tilt suits a size if the share of paths on which it stays too long is within these.</summary>
    private const double FewestReached = 0.25, MostReached = 0.6;

    /// <summary>The strata that hold any size, ascending, each with the pilots' upper bound on its part of the tail.</summary>
    public static List<(Stratum Stratum, double Bound)> Find(TailSampler sampler)
    {
        List<Node> nodes =
        [
            NodeAt(sampler, sampler.SureSize, double.NaN, 0),
            NodeAt(sampler, sampler.Time, 0, 1),
            new(double.PositiveInfinity, 0, 0, 1),
        ];
        var bounds = Bounds(nodes);
        while (nodes.Count < MostNodes && bounds.Sum(bound => bound.Upper) > 4 * bounds.Sum(bound => bound.Lower))
        {
            int loosest = bounds.Index().MaxBy(entry => entry.Item.Upper - entry.Item.Lower).Index;
            Node below = nodes[loosest], above = nodes[loosest + 1];
            double size = below.Size > 0 ? Math.Sqrt(below.Size) * Math.Sqrt(above.Size) : above.Size / 2;
            nodes.Insert(loosest + 1, Tune(sampler, size, below.Theta, above.Theta));
            bounds = Bounds(nodes);
        }

        // The untilted strata share their paths.
        int tilted = Math.Max(0, nodes.FindLastIndex(node => node.Theta > 0));
        var strata = Enumerable.Range(0, tilted)
            .Where(i => nodes[i].Tail > nodes[i + 1].Tail)
            .Select(i => (new Stratum(nodes[i].Size, nodes[i + 1].Size, nodes[i + 1].Theta, nodes[i + 1].Size), bounds[i].Upper))
            .ToList();
        if (nodes[tilted].Tail > 0)
        {
            strata.Add((Stratum.Untilted(nodes[tilted].Size), bounds.Skip(tilted).Sum(bound => bound.Upper)));
        }

        return strata;
    }

    private static Node NodeAt(TailSampler sampler, double size, double theta, double probability) =>
        new(size, sampler.Law.Tail(size), theta, probability);

    /// <summary>p rises with the size, which tempers the pilots' noise and stands in where one saw nothing.</summary>
    private static (double Lower, double Upper)[] Bounds(List<Node> nodes)
    {
        var bounds = new (double, double)[nodes.Count - 1];
        double lower = 0;
        for (int i = 0; i < bounds.Length; i++)
        {
            lower = double.MaxNumber(lower, nodes[i].Probability);
            double mass = nodes[i].Tail - nodes[i + 1].Tail;
            double upper = nodes.Skip(i + 1).First(node => !double.IsNaN(node.Probability)).Probability;
            bounds[i] = (mass * lower, mass * Math.Max(lower, upper));
        }

        return bounds;
    }

    /// <summary>Finds a tilt for a size by bisection, from those of the sizes to either side.</summary>
    private static Node Tune(TailSampler sampler, double size, double thetaBelow, double thetaAbove)
    {
        if (thetaAbove == 0 && sampler.Try(size, 0, 2 * TrialPaths) is { Reached: >= FewestReached } plain)
        {
            return NodeAt(sampler, size, 0, plain.Estimate);
        }

        double theta = thetaAbove > 0 ? double.MaxNumber(Math.Sqrt(thetaBelow) * Math.Sqrt(thetaAbove), thetaAbove)
            : double.MaxNumber(thetaBelow / 2, 2 / sampler.Time);
        double weak = 0, strong = double.PositiveInfinity, best = 0, bestMiss = double.PositiveInfinity;
        for (int trial = 0; trial < MostTrials && bestMiss > 0; trial++)
        {
            double? reached = sampler.Try(size, theta, TrialPaths)?.Reached;
            if (reached is { } share && Miss(share) <= bestMiss)
            {
                (best, bestMiss) = (theta, Miss(share));
            }

            (weak, strong) = reached < FewestReached ? (theta, strong) : (weak, theta);
            theta = weak == 0 ? strong / 3
                : double.IsFinite(strong) ? Math.Sqrt(weak) * Math.Sqrt(strong)
                : weak * Math.Max(2, trial * trial);
        }

        (double estimate, double seen) = sampler.Try(size, best, ParticleSampler.MostPaths)!.Value;
        return NodeAt(sampler, size, best, seen > 0 ? Math.Min(1, estimate) : double.NaN);

        static double Miss(double share) => Math.Max(0, Math.Max(2 * (FewestReached - share), share - MostReached));
    }

    /// <param name="Tail">P(B &gt; size).</param>
    /// <param name="Probability">The pilot's p(size); NaN if it saw no long stay.</param>
    private readonly record struct Node(double Size, double Tail, double Theta, double Probability);
}
