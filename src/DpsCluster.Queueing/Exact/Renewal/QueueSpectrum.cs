using System.Numerics;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// The factors of the sojourn integral that belong to the queue and not to the tagged job, remembered from one query to the
/// next. docs/background/any-law-solver.md derives them. With A_j the transform of g_j G_j:
/// Ψ̂ = Σ λ_j A_j, Û = 1 / (1 − Ψ̂), Ĉ = −2 Σ λ_j g_j Im A_j / ω + Σ f_ij A_i conj(A_j), and V̂ = |Û|² Ĉ.
/// </summary>
internal sealed class QueueSpectrum
{
    private readonly int? _order;

    // 16 MB and 24 MB. They have separate room, since the factors are more expensive and many classes would crowd them out.
    private readonly Memo<(BandRule, int Direction, int Class), Complex[]> _classes = new(nodes: 1 << 20);
    private readonly Memo<(BandRule, int Direction), (Complex[], double[])> _factors = new(nodes: 1 << 20);

    /// <param name="order">The order at which the expansion in the load stops; null for the exact factors.</param>
    /// <param name="radians">The horizon of every band: see <see cref="BandRule.Frequencies"/>.</param>
    public QueueSpectrum(DpsModel model, int? order, double radians = 8000)
    {
        (_order, Radians) = (order, radians);
        Queue = new VirtualQueue(model);
        Cutoffs = new FrequencyCutoffs(Queue);
    }

    public VirtualQueue Queue { get; }

    public FrequencyCutoffs Cutoffs { get; }

    public double Radians { get; }

    /// <summary>Whether a band is so high that a virtual size lies past its horizon.</summary>
    public bool IsDistant(double size, int band) => size * BandRule.Edge(band) > Radians;

    /// <summary>A_j at each node, for a transform of sizes that are served with a weight.</summary>
    public Complex[] Transform(TailTransform sizes, double weight, BandRule rule, int direction, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var values = new Complex[rule.Window.Length];
        sizes.Fill(rule.Frequencies(Radians, direction).Scaled(1 / weight), values, cancel);
        return values;
    }

    /// <summary>A_j at each node.</summary>
    public Complex[] OfClass(int j, BandRule rule, int direction, CancellationToken cancel)
    {
        var key = (rule, IsDistant(Queue.Sizes(j).Reach / Queue.Weights[j], rule.Band) ? direction : 1, j);
        return _classes.Get(key, rule, () => Transform(Queue.Sizes(j), Queue.Weights[j], rule, direction, cancel));
    }

    /// <summary>r̂ = Û − 1, and V̂ times the rule's step, at each node.</summary>
    public (Complex[] Renewal, double[] Covariance) Factors(BandRule rule, int direction, CancellationToken cancel)
    {
        var key = (rule, IsDistant(Queue.Reach, rule.Band) ? direction : 1);
        return _factors.Get(key, rule, () => Compute(rule, direction, cancel));
    }

    private (Complex[], double[]) Compute(BandRule rule, int direction, CancellationToken cancel)
    {
        Frequencies frequencies = rule.Frequencies(Radians, direction);
        var kernel = new Complex[rule.Window.Length];
        double[] source = new double[kernel.Length];
        var paired = new Complex[]?[Queue.Weights.Length];
        foreach (int j in Queue.Arriving)
        {
            Complex[] own = OfClass(j, rule, direction, cancel);
            double rate = Queue.Model.Classes[j].Rate, weighted = 2 * rate * Queue.Weights[j];
            for (int node = 0; node < own.Length; node++)
            {
                kernel[node] += rate * own[node];
                source[node] -= weighted * own[node].Imaginary * (frequencies.Step / frequencies[node]);
            }

            // Each pair of classes is met once, at the later of the two.
            paired[j] = Queue.Model.JointBatches.IsEmpty ? null : own;
            foreach ((int i, double companions) in Queue.Companions[j])
            {
                Complex[]? other = i == j ? own : paired[i];
                double pairs = (i == j ? 1 : 2) * rate * companions * frequencies.Step;
                for (int node = 0; other is not null && node < own.Length; node++)
                {
                    source[node] += (pairs * own[node] * Complex.Conjugate(other[node])).Real;
                }
            }
        }

        for (int node = 0; node < kernel.Length; node++)
        {
            Complex psi = kernel[node], gap = 1 - psi;
            double gain = 1 / (gap.Real * gap.Real + gap.Imaginary * gap.Imaginary);
            (kernel[node], gain) = _order switch
            {
                1 => (psi, 1),
                2 => (psi + psi * psi, 1 + 2 * psi.Real),
                _ => (psi * Complex.Conjugate(gap) * gain, gain),
            };
            source[node] *= gain;
        }

        return (kernel, source);
    }

    /// <summary>Remembers the values of rules until they hold a number of nodes.</summary>
    private sealed class Memo<TKey, TValue>(int nodes)
        where TKey : notnull
    {
        private readonly Dictionary<TKey, TValue> _known = [];
        private int _room = nodes;

        public TValue Get(TKey key, BandRule rule, Func<TValue> compute)
        {
            if (!_known.TryGetValue(key, out var value))
            {
                value = compute();
                if (_room > 0)
                {
                    _room -= rule.Window.Length;
                    _known.Add(key, value);
                }
            }

            return value;
        }
    }
}
