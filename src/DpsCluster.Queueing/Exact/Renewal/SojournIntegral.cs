using System.Numerics;
using static System.FormattableString;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The mean sojourn time of a tagged class k job, whose virtual size has a tail of transform T̂:
/// E[B] + (1/π) ∫ [−2 g_k Re r̂ Im T̂ / ω + Re(conj(T̂) Û Σ_j κ_kj A_j) + V̂ Re T̂] dω, band by band.
/// </summary>
internal sealed class SojournIntegral
{
    /// <summary>The relative error up to which an answer is ok, and that from which it is withheld.</summary>
    private const double Precision = 1e-6, Meaningless = 0.1;

    /// <summary>A band's error is the spread of its last rules. So many seldom agree by coincidence.</summary>
    private const int ComparedRules = 4;

    /// <summary>Rules below this level cost so little that they are held to a far smaller tolerance.</summary>
    private const int CheapLevels = 8;

    /// <summary>A band that holds less than this share of the mean size, in absolute value, gets one rule.</summary>
    private const double Negligible = 1e-10;

    /// <summary>A class's own frequencies are the bands' over its weight, and must stay within double precision.</summary>
    private const double WeightRange = 1e20;

    private readonly QueueSpectrum _spectrum;
    private readonly VirtualQueue _queue;
    private readonly int _class;
    private readonly SizeLaw _law;
    private readonly TailTransform? _givenSize;
    private readonly double _reach;
    private readonly CancellationToken _cancel;

    /// <param name="size">The job's size, above 0; null for one drawn from its class's law.</param>
    public SojournIntegral(QueueSpectrum spectrum, int jobClass, double? size, CancellationToken cancel)
    {
        (_spectrum, _queue, _class, _cancel) = (spectrum, spectrum.Queue, jobClass, cancel);
        _law = size is { } given ? Deterministic.FromMean(given) : _queue.Model.Classes[jobClass].Size;
        _givenSize = size is null ? null : TailTransform.Of(_law);
        _reach = Math.Max(_queue.Reach, Math.Max(size ?? 0, _queue.Sizes(jobClass).Reach) / _queue.Weights[jobClass]);
    }

    /// <summary>The sojourn time, ok or imprecise as its estimated error decides.</summary>
    public static Answer Solve(QueueSpectrum spectrum, int jobClass, double? size, CancellationToken cancel)
    {
        if (size == 0)
        {
            return Answer.Ok(0);
        }

        double[] weights = spectrum.Queue.Weights;
        if (spectrum.Queue.Arriving.Append(jobClass).Any(j => weights[j] is < 1 / WeightRange or > WeightRange))
        {
            return Answer.Unsupported(Invariant($"the weights are more than {WeightRange:0e0} times apart"));
        }

        (double value, double error) = new SojournIntegral(spectrum, jobClass, size, cancel).Integrate();
        if (!(double.IsFinite(value) && error < Meaningless * value))
        {
            return Answer.Unsupported(Obstacle(spectrum.Queue));
        }

        return error <= Precision * value
            ? Answer.Ok(value)
            : Answer.Imprecise(value, Invariant($"the relative error may reach {error / value:0e0}: {Obstacle(spectrum.Queue)}"));
    }

    /// <summary>The sojourn time and an estimate of its absolute error.</summary>
    /// <param name="tolerance">For each band, relative to the whole.</param>
    public (double Value, double Error) Integrate(double tolerance = 3e-8)
    {
        (int lowest, int highest, double omitted) = _spectrum.Cutoffs.For(_class, _law);
        BandSums[] bands = [.. Enumerable.Range(lowest, highest - lowest + 1).Select(Start)];
        double value;
        bool refined;
        do
        {
            value = _law.Mean + bands.Sum(band => band.Value);
            refined = false;
            foreach (var band in bands)
            {
                double allowed = Math.Max(value, _law.Mean) * (band.Sums.Count < CheapLevels ? tolerance / 100 : tolerance);
                if (band.Error > allowed && band.Sums.Count < BandRule.Levels)
                {
                    Refine(band);
                    refined = true;
                }
            }
        }
        while (refined);

        // Besides the rules' errors: products of three waves beyond the horizon that do not cancel, the compression of traces,
        // and rounding, which 1 − Ψ̂ magnifies.
        double turning = _spectrum.IsDistant(_reach, highest) ? 6 / (_spectrum.Radians * _spectrum.Radians) : 0;
        double standIns = _queue.Arriving.Append(_class).Max(j => _queue.Sizes(j).Error);
        double rounding = 1e-13 * (value / (1 - _queue.Model.Load) + bands.Sum(band => band.Magnitude));
        return (value, omitted + bands.Sum(band => band.Error) + (turning + standIns) * value + rounding);
    }

    private static string Obstacle(VirtualQueue queue) =>
        queue.Model.Classes.Any(jobClass => jobClass.Size.TailIndex < 1.05)
            ? "a shape this close to 1 puts part of the mean in sizes beyond double precision"
        : queue.Model.Load > 1 - 1e-6 ? "a load this close to 1 magnifies rounding errors"
        : "the sizes and weights span too many orders of magnitude for double precision";

    private BandSums Start(int index)
    {
        var band = new BandSums(index);
        do
        {
            Refine(band);
        }
        while (band.Sums.Count < ComparedRules && band.Magnitude > Negligible * _law.Mean);

        return band;
    }

    /// <summary>Applies the band's next rule.</summary>
    private void Refine(BandSums band)
    {
        int level = band.Sums.Count, directions = _spectrum.IsDistant(_reach, band.Index) ? 2 : 1;
        double sum = 0, magnitude = 0;
        for (int block = 0; block < BandRule.Blocks(level); block++)
        {
            var rule = new BandRule(band.Index, level, block);
            ReadOnlySpan<double> window = rule.Window;
            double[] terms = new double[window.Length];
            for (int turn = 0; turn < directions; turn++)
            {
                AddIntegrand(rule, 1 - 2 * turn, terms);
            }

            for (int node = 0; node < terms.Length; node++)
            {
                sum += window[node] * terms[node];
                magnitude += window[node] * Math.Abs(terms[node]);
            }
        }

        double scale = Math.PI * directions * _queue.Weights[_class];
        band.Sums.Add(sum / scale);
        band.Magnitude = magnitude / scale;
    }

    /// <summary>Adds the integrand at each node, times g_k and the rule's step.</summary>
    private void AddIntegrand(BandRule rule, int direction, double[] terms)
    {
        double weight = _queue.Weights[_class];
        Frequencies frequencies = rule.Frequencies(_spectrum.Radians, direction);
        (Complex[] renewal, double[] covariance) = _spectrum.Factors(rule, direction, _cancel);
        Complex[] tagged = _givenSize is null
            ? _spectrum.OfClass(_class, rule, direction, _cancel)
            : _spectrum.Transform(_givenSize, weight, rule, direction, _cancel);
        for (int node = 0; node < terms.Length; node++)
        {
            terms[node] += covariance[node] * tagged[node].Real
                - 2 * weight * renewal[node].Real * tagged[node].Imaginary * (frequencies.Step / frequencies[node]);
        }

        foreach ((int j, double companions) in _queue.Companions[_class])
        {
            Complex[] other = j == _class && _givenSize is null ? tagged : _spectrum.OfClass(j, rule, direction, _cancel);
            for (int node = 0; node < terms.Length; node++)
            {
                Complex response = companions * frequencies.Step * other[node] * (1 + renewal[node]);
                terms[node] += response.Real * tagged[node].Real + response.Imaginary * tagged[node].Imaginary;
            }
        }
    }

    /// <summary>One band's integral by each rule so far.</summary>
    private sealed class BandSums(int index)
    {
        public int Index => index;

        public List<double> Sums { get; } = [];

        /// <summary>The integral of the integrand's absolute value.</summary>
        public double Magnitude { get; set; }

        public double Value => Sums[^1];

        public double Error =>
            Sums.Count < ComparedRules ? Magnitude : Sums[^ComparedRules..].Max() - Sums[^ComparedRules..].Min();
    }
}
