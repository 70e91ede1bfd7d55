using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation;

/// <summary>How each sample spends its paths on the strata. A poor allocation costs precision and never brings bias.</summary>
/// <param name="Scale">Roughly the tail.</param>
internal sealed record StratumAllocation(ImmutableArray<Stratum> Strata, double Scale)
{
    /// <summary>The fewest paths for which resampling helps: with a remaining-time law, and against a limit.</summary>
    private const int FreePaths = 8, LimitedPaths = 32;

    /// <summary>A stratum with less than this share of the tail is a minor one.</summary>
    private const double MinorShare = 0.02;

    /// <summary>
    /// Allocates paths by each stratum's contribution in a pilot run, mixed with its upper bound and with an equal share.
    /// </summary>
    public static StratumAllocation Find(TailSampler sampler)
    {
        var bounded = Stratification.Find(sampler);
        double scale = bounded.Sum(entry => entry.Bound);
        if (!(scale > 0))
        {
            return new StratumAllocation([], 0);
        }

        var parts = bounded.ConvertAll(entry => new Part(
            entry.Stratum,
            entry.Bound / scale,
            entry.Bound > 1e-3 * scale ? Contribution(entry.Stratum, ParticleSampler.MostPaths) : 0));
        Join(parts, sampler, Contribution);
        double found = Math.Max(1e-9, parts.Sum(part => part.Contribution));
        var shares = parts.ConvertAll(part => 0.75 * part.Contribution / found + 0.2 * part.Bound + 0.05 / parts.Count);
        var fewest = parts.ConvertAll(part =>
            part.Stratum.Theta == 0 ? 1 : sampler.MeetsLimit(part.Stratum) ? LimitedPaths : FreePaths);

        // A stratum whose share is too few paths to resample is sampled with a probability below 1.
        double budget = Math.Clamp(2 * fewest.Where((_, i) => shares[i] > MinorShare).Sum(), 2, 768);
        var strata = parts.Select((part, i) => part.Stratum with
        {
            Paths = (int)Math.Clamp(shares[i] * budget, fewest[i], ParticleSampler.MostPaths),
            Probability = Math.Min(1, shares[i] * budget / fewest[i]),
        });
        return new StratumAllocation([.. strata], scale);

        double Contribution(Stratum stratum, int paths) => sampler.SamplerOf(stratum)?.Invoke(paths) / scale ?? double.NaN;
    }

    /// <summary>
    /// Against a limit the queue settles, so one tilt may suit all the sizes that matter, and then each path serves them
    /// all. This joins their strata if trials of the joined one keep close to the sum of its parts.
    /// </summary>
    private static void Join(List<Part> parts, TailSampler sampler, Func<Stratum, int, double> contributionOf)
    {
        double total = parts.Sum(part => part.Contribution), sum = 0;
        var reached = parts.ConvertAll(part => (sum += part.Contribution) / total);
        int first = reached.FindIndex(share => share >= MinorShare / 2), middle = reached.FindIndex(share => share >= 0.5);
        int tilted = parts.FindLastIndex(part => part.Stratum.Theta > 0);
        int last = Math.Min(tilted, reached.FindIndex(share => share >= 1 - MinorShare / 2));
        if (last <= first || last < middle || !sampler.MeetsLimit(parts[middle].Stratum))
        {
            return;
        }

        var apart = parts[first..(last + 1)];
        var stratum = parts[middle].Stratum with { Low = apart[0].Stratum.Low, High = apart[^1].Stratum.High };
        var joined = new Part(stratum, apart.Sum(part => part.Bound), apart.Sum(part => part.Contribution));
        double SquaredError(int _) => Math.Pow(contributionOf(stratum, 2 * LimitedPaths) / joined.Contribution - 1, 2);
        if (Enumerable.Range(0, 12).Average(SquaredError) < 0.2)
        {
            parts.RemoveRange(first, apart.Count);
            parts.Insert(first, joined);
        }
    }

    /// <summary>A stratum's upper bound and what a trial of it gave, both over the scale.</summary>
    private readonly record struct Part(Stratum Stratum, double Bound, double Contribution);
}
