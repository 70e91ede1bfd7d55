using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>
/// Cuts the tagged job's sizes into strata by pilot runs. With p(b) = P(S &gt; x | B = b), a stratum adds between
/// p(low) and p(high) times its mass to the tail, and is split until those bounds are close. Each is then sampled
/// under the tilt for its upper end. A poor pilot costs precision and never brings bias.
/// </summary>
/// <param name="Scale">The sum of the upper bounds: roughly the tail.</param>
internal sealed record Strata(ImmutableArray<Stratum> All, double Scale)
{
    private const int MostNodes = 40, MostTrials = 18, TrialPaths = 24;

    /// <summary>A tilt suits a size if the share of paths on which it stays too long is within these.</summary>
    private const double FewestReached = 0.25, MostReached = 0.6;

    /// <summary>A sample has about so many paths. A stratum that deserves too few to resample is visited only now and then.</summary>
    private const int SamplePaths = 256, FewestPaths = 8;

    /// <summary>One stratum with no tilt.</summary>
    public static Strata Plain(double scale) => new([new Stratum(0, double.PositiveInfinity, 0)], scale);

    public static Strata Find(TailSampler sampler)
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
            .Select(i => (Stratum: new Stratum(nodes[i].Size, nodes[i + 1].Size, nodes[i + 1].Theta), Bound: bounds[i].Upper))
            .ToList();
        if (nodes[tilted].Tail > 0)
        {
            strata.Add((new Stratum(nodes[tilted].Size, double.PositiveInfinity, 0), bounds.Skip(tilted).Sum(bound => bound.Upper)));
        }

        return Allot(strata, sampler);
    }

    /// <summary>Shares a sample's paths out by what each stratum yields in a trial, hedged by its bound and by an even share.</summary>
    private static Strata Allot(List<(Stratum Stratum, double Bound)> strata, TailSampler sampler)
    {
        double scale = strata.Sum(entry => entry.Bound);
        if (!(scale > 0))
        {
            return new Strata([], 0);
        }

        var yields = strata.ConvertAll(entry => entry.Bound > 1e-3 * scale ? sampler.SamplerOf(entry.Stratum)(Swarm.MostPaths) : 0);
        double found = yields.Sum();
        var shares = strata.Select((entry, i) => 0.75 * (found > 0 ? yields[i] / found : 0) + 0.2 * entry.Bound / scale + 0.05 / strata.Count);
        return new Strata(
            [
                .. strata.Zip(shares, (entry, share) => entry.Stratum with
                {
                    Paths = (int)Math.Clamp(share * SamplePaths, FewestPaths, Swarm.MostPaths),
                    Chance = Math.Min(1, share * SamplePaths / FewestPaths),
                }),
            ],
            scale);
    }

    private static Node NodeAt(TailSampler sampler, double size, double theta, double chance) =>
        new(size, sampler.Law.Tail(size), theta, chance);

    /// <summary>p rises with the size, which tempers the pilots' noise and stands in where one saw nothing.</summary>
    private static (double Lower, double Upper)[] Bounds(List<Node> nodes)
    {
        var bounds = new (double, double)[nodes.Count - 1];
        double lower = 0;
        for (int i = 0; i < bounds.Length; i++)
        {
            lower = double.MaxNumber(lower, nodes[i].Chance);
            double mass = nodes[i].Tail - nodes[i + 1].Tail, upper = nodes.Skip(i + 1).First(node => !double.IsNaN(node.Chance)).Chance;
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
            if (reached is { } share && Math.Max(0, Math.Max(2 * (FewestReached - share), share - MostReached)) is var miss && miss <= bestMiss)
            {
                (best, bestMiss) = (theta, miss);
            }

            (weak, strong) = reached < FewestReached ? (theta, strong) : (weak, theta);
            theta = weak == 0 ? strong / 3 : double.IsFinite(strong) ? Math.Sqrt(weak) * Math.Sqrt(strong) : weak * Math.Max(2, trial * trial);
        }

        (double estimate, double seen) = sampler.Try(size, best, Swarm.MostPaths)!.Value;
        return NodeAt(sampler, size, best, seen > 0 ? Math.Min(1, estimate) : double.NaN);
    }

    /// <param name="Tail">P(B &gt; size).</param>
    /// <param name="Chance">The pilot's p(size); NaN if it saw no long stay.</param>
    private readonly record struct Node(double Size, double Tail, double Theta, double Chance);
}
