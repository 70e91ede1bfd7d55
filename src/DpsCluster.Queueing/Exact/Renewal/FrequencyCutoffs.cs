namespace DpsCluster.Queueing.Exact;

/// <summary>Chooses the bands of the sojourn integral, by bounds on what lies below and above them.</summary>
internal sealed class FrequencyCutoffs
{
    /// <summary>What each end may leave out, as a share of the tagged job's mean size, which its sojourn time exceeds.</summary>
    private const double Negligible = 1e-11;

    private readonly VirtualQueue _queue;
    private readonly double _weightRate, _pairWeight, _pairWork;
    private readonly Dictionary<int, double> _sourceBelow = [];

    public FrequencyCutoffs(VirtualQueue queue)
    {
        _queue = queue;
        _weightRate = queue.OverArrivals(Weight);
        _pairWeight = queue.OverArrivals(j => Weight(j) * (Weight(j) + queue.OverCompanions(j, Weight)));
        _pairWork = queue.OverArrivals(j => Work(j) * queue.OverCompanions(j, Work));
    }

    /// <summary>The bands to integrate for a class k job with a law of sizes, and a bound on all that they leave out.</summary>
    public (int Lowest, int Highest, double Omitted) For(int k, SizeLaw tagged)
    {
        int start = Math.Clamp(Math.ILogB(Weight(k) / tagged.Mean) / 2, -BandRule.Outermost, BandRule.Outermost);
        int lowest = start, highest = start;
        while (lowest > -BandRule.Outermost && Below(k, tagged, lowest) > Negligible * tagged.Mean)
        {
            lowest--;
        }

        while (highest < BandRule.Outermost && Above(k, highest) > Negligible * tagged.Mean)
        {
            highest++;
        }

        return (lowest, highest, Below(k, tagged, lowest) + Above(k, highest));
    }

    /// <summary>E[min(B, B² / size)], which bounds (2/π) ∫ E[1 − cos ωB] / ω² dω up to π / size.</summary>
    private static double SlowWork(SizeLaw law, double size) =>
        law.Excess(size) + (law.Tail(size) > 0 ? law.LimitedMoment(2, size) : Math.Min(law.Moment(2), size * law.Mean)) / size;

    private double Weight(int j) => _queue.Weights[j];

    private double Work(int j) => _queue.Model.Classes[j].Size.Mean;

    /// <summary>From |Û| ≤ 1 / (1 − ρ) and |A_j| ≤ E[B_j].</summary>
    private double Below(int k, SizeLaw tagged, int band)
    {
        double time = Math.PI / (BandRule.Edge(band) / 2), gain = 1 / (1 - _queue.Model.Load);
        if (!_sourceBelow.TryGetValue(band, out double source))
        {
            source = _sourceBelow[band] =
                _pairWork / time + _queue.OverArrivals(j => Weight(j) * SlowWork(_queue.Model.Classes[j].Size, Weight(j) * time));
        }

        double others = _queue.OverCompanions(k, Work) / time + gain * source;
        return gain * (SlowWork(tagged, Weight(k) * time) + tagged.Mean / Weight(k) * others);
    }

    /// <summary>From |A_j| ≤ 2 g_j / ω, once that makes |Ψ̂| at most 1/2.</summary>
    private double Above(int k, int band)
    {
        double frequency = BandRule.Edge(band) / 2;
        double amplitude = _queue.OverCompanions(k, Weight) + (Weight(k) * _weightRate + 2 * _pairWeight) / frequency;
        return frequency < 4 * _weightRate ? double.PositiveInfinity : 8 / Math.PI * amplitude / frequency;
    }
}
