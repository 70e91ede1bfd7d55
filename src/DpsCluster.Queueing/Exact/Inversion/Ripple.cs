using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Jobs that outlast a stay each add the same time to it, and so do jobs of one size that come and go within it. So the law of a
/// slowdown, or of the sojourn time of nearly equal sizes, ripples. A series that is too short for the period settles as if the
/// law were smooth. This says how long it must be, and what is missed beyond the longest.
/// </summary>
/// <param name="at">The time or slowdown.</param>
/// <param name="tail">About the probability beyond it.</param>
internal sealed class Ripple(Delay delay, double at, double tail)
{
    public const int MostTerms = 512;

    private readonly SizeLaw _law = delay.Size;
    private readonly JobClass[] _met = [.. delay.Model.Classes.Where(Branching.TakesPart)];

    /// <summary>The greatest density of the size's logarithm.</summary>
    private readonly double _sharpness = Enumerable.Range(0, 32).Select(i => delay.Size.Quantile((i + 0.5) / 32))
        .Max(size => size > 0 ? size * delay.Size.Density(size) : 0);

    /// <summary>The terms that follow every ripple above a tolerance, and the relative shift that the others may cause.</summary>
    public (int Terms, double Missed) Resolve(double tolerance)
    {
        // A smooth law blurs all periods that are shorter than its own narrowest peak.
        double enough = delay.IsRough ? double.PositiveInfinity : 12 * _sharpness;
        var ripples = OfWeights().Concat(OfSizes())
            .Select(one => (Terms: Math.Min(enough, 3.5 * (at - delay.Least) / one.Period), one.Shift)).ToList();
        double terms = ripples.Where(one => one.Shift > tolerance && one.Terms <= MostTerms).Select(one => one.Terms)
            .Append(delay.IsRough ? 0 : Math.Min(enough, 64)).Max();
        var missed = ripples.Where(one => one.Terms > Math.Max(terms, 16)).Select(one => one.Shift);
        return ((int)Math.Ceiling(terms / 8) * 8, missed.DefaultIfEmpty().Max());
    }

    private static IEnumerable<(double Size, double Mass)> Likeliest(SizeLaw law, int count) =>
        law.HasAtoms ? SizeRule.Of(law).Atoms.OrderByDescending(atom => atom.Mass).Take(count) : [];

    /// <summary>An atom of the sizes keeps these ripples, and a corner a part that falls with the number of periods.</summary>
    private IEnumerable<(double Period, double Shift)> OfWeights()
    {
        double positive = _law.Tail(0), median = _law.TailQuantile(positive / 2);
        foreach (double ratio in _met.Select(one => one.Weight / delay.Weight).Distinct())
        {
            if (delay.IsSlowdown)
            {
                // Ever smaller parts of the sizes, each at its least.
                var parts = Enumerable.Range(1, 24).Select(i => Math.ScaleB(1, -i))
                    .Select(mass => (Mass: mass, Size: _law.TailQuantile(positive * (1 - mass))));
                yield return (ratio, parts.Sum(part => part.Size > 0 ? part.Mass * Shift(part.Size, part.Size * ratio) : 0));
                continue;
            }

            yield return (median * ratio, Math.Min(1, _sharpness * median * ratio / (3 * at)) * Shift(median, median * ratio));
            foreach (var (size, mass) in Likeliest(_law, 8))
            {
                yield return (size * ratio, Math.Min(1, mass / tail) * Shift(size, size * ratio));
            }
        }
    }

    /// <summary>From the likeliest sizes of each class, and from the grid that its sizes may have been rounded to.</summary>
    private IEnumerable<(double Period, double Shift)> OfSizes()
    {
        var own = _law.HasAtoms ? SizeRule.Of(_law).Atoms : [];
        foreach (var other in _met.Where(one => own.Count > 0 && one.Size.HasAtoms))
        {
            var atoms = SizeRule.Of(other.Size).Atoms;
            var grid = atoms.Zip(atoms.Skip(1), (one, next) => next.Size - one.Size).Order().Take(1);
            foreach (double period in Likeliest(other.Size, 3).Select(atom => atom.Size).Concat(grid))
            {
                var waves = own.Select(atom => Complex.FromPolarCoordinates(atom.Mass, Math.Tau * atom.Size / period));
                double inStep = delay.IsSlowdown ? 0 : waves.Aggregate(Complex.Add).Magnitude;
                var sizes = Likeliest(_law, 3).Select(atom => atom with { Mass = Math.Min(1, atom.Mass / tail) })
                    .Append((Size: _law.TailQuantile(Math.Min(tail, _law.Tail(0) / 2)), Mass: inStep));
                foreach (var (size, share) in sizes.Where(one => period / other.Weight < one.Size / delay.Weight))
                {
                    yield return (delay.IsSlowdown ? period / size : period, share * Shift(size, period));
                }
            }
        }
    }

    /// <summary>
    /// Half a period over the time of a job's stay, less what the arrivals in that time blur. Each adds its own size to the time,
    /// or what it can get in the rest of the stay.
    /// </summary>
    private double Shift(double size, double period)
    {
        double frequency = Math.Tau / period, rate = 0, time = delay.IsSlowdown ? at * size : at;
        foreach (var other in _met.Where(one => one.Rate > 0))
        {
            double service = other.Weight * size / delay.Weight, cap = Math.Min(service, 3 / frequency);
            double blur = other.Size.LimitedMoment(2, cap) * frequency * frequency / 15;
            foreach (var (atom, mass) in other.Size.HasAtoms ? SizeRule.Of(other.Size).Atoms : [])
            {
                double counted = Math.Pow(Math.Min(atom, cap) * frequency, 2) / 15;
                blur -= atom < service ? mass * (1 - atom / service) * (counted - 1 + Math.Cos(frequency * atom)) : 0;
            }

            rate += blur * other.Rate
                * (delay.Model.JointBatches.IsEmpty ? 1 / (other.Batch?.Mean ?? 1) : delay.Model.BatchShare);
        }

        return Math.Exp(-rate * time) * Math.Min(1, period / time) / 2;
    }
}
