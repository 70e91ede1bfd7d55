namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>The regime of a DPS queue, which is crowded only when overload holds it against its limit.</summary>
internal sealed class DpsRegime : Regime
{
    /// <summary>The queue is crowded if it is about this many times more often full than down to one job.</summary>
    private const double Crowding = 30;

    private readonly DpsModel _model;

    /// <summary>ρ_k/g_k, to which the counts of a long queue are proportional.</summary>
    private readonly double[] _mix;

    /// <summary>The mean weight of the jobs in a long queue.</summary>
    private readonly double _meanWeight;

    public DpsRegime(DpsModel model)
        : base(model)
    {
        _model = model;
        _mix = [.. model.Classes.Select(jobClass => jobClass.Load / jobClass.Weight)];
        _meanWeight = model.Load / _mix.Sum();
        var streams = ArrivalStream.Of(model);
        double limit = model.Limit ?? double.PositiveInfinity;
        Companions = streams.Sum(stream => stream.JobRate * Math.Min(limit - 1, stream.Companions)) / model.Rate;
        JobRate = model.Rate / Math.Max(1, model.Load);
        TypicalJobs = model.Load < 1 ? Math.Min(limit, (1 + Companions / 2) * model.Load / (1 - model.Load)) : limit;
        if (model.Load > 1 && limit > 1)
        {
            // With exponential sizes and geometric batches of means m, P(N = n) grows like the z
            // that solves Σ ρ_s/(1 + m_s (z − 1)) = 1.
            double growth = Math.Pow(Crowding, 1 / (limit - 1)) - 1;
            IsCrowded = streams.Sum(stream => stream.Load(model) / (1 + (1 + stream.Companions / 2) * growth)) > 1;
        }
    }

    public override QueuePath NewPath(Draws draws) => new DpsPath(_model, draws);

    public override void Crowd(QueuePath path, Draws draws)
    {
        var classes = new AliasTable(_mix);
        while (!path.IsShut)
        {
            int jobClass = classes.Pick(draws.Uniform());
            path.Place(jobClass, DrawResidual(jobClass, draws));
        }
    }

    public override double TypicalSojourn(int jobClass, double size)
    {
        // However light its weight, a job is served whenever it is alone.
        double slowdown = 1 + (TypicalJobs + Companions) * _meanWeight / _model.Classes[jobClass].Weight;
        return size * (_model.Load < 1 ? Math.Min(slowdown, (1 + Companions) / (1 - _model.Load)) : slowdown);
    }

    public override (double Least, double Most) Slowdown(int jobClass)
    {
        double heaviest = _model.Classes.Where((other, k) => other.Rate > 0 || k == jobClass).Max(other => other.Weight);
        return (1, 1 + (_model.Limit - 1 ?? double.PositiveInfinity) * heaviest / _model.Classes[jobClass].Weight);
    }

    public override string? InfiniteVariance(Query query) => LacksMoment(_model.Classes, 2);

    private protected override double Turnover() =>
        Arriving().Max(jobClass => MemorySpan(jobClass.Size) / jobClass.Weight) * TypicalJobs * _meanWeight;

    private protected override double LengthMemory()
    {
        // A limit of K cuts the excursions of a queue that empties as a drift of about 3/K would.
        double drift = Math.Abs(1 - _model.Load) + (IsCrowded ? 0 : 3 * (1 + Companions) / _model.Limit ?? 0);
        return Arriving().Sum(jobClass => jobClass.Rate * SecondMoment(jobClass.Size)) * (1 + Companions) / (drift * drift);
    }

    private IEnumerable<JobClass> Arriving() => _model.Classes.Where(jobClass => jobClass.Rate > 0);
}
