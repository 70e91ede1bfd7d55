using static DpsCluster.Queueing.EagerTolerantModel;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>The regime of an eager and tolerant queue, which is crowded when eager jobs are nearly always present.</summary>
internal sealed class EagerTolerantRegime : Regime
{
    /// <summary>The queue is crowded if its usual number of eager jobs is this many times likelier than none.</summary>
    private const double Crowding = 30;

    private readonly EagerTolerantModel _model;

    /// <summary>The eager load that passes the likelier of the two chances of admission.</summary>
    private readonly double _offered;

    /// <summary>The share of the server that eager jobs leave while tolerant jobs are present.</summary>
    private readonly double _left;
    private readonly int _usualEager;

    public EagerTolerantRegime(EagerTolerantModel model)
        : base(model)
    {
        _model = model;
        double chance = model.Tolerant.Rate > 0 ? Math.Max(model.Admit, model.AdmitIdle) : model.AdmitIdle, likelihood = 1;
        _offered = chance * model.Eager.Load;
        _left = Math.Max(1e-15, 1 - model.Eager.Load * (1 - model.StaticBlocking(model.Admit)));
        for (; _usualEager < model.Limit && NextRatio() > 1; _usualEager++)
        {
            likelihood *= NextRatio();
        }

        // Under ps the last tolerant job always leaves the whole queue empty.
        IsCrowded = likelihood > Crowding && model.Limit > 1 && (Divides || model.Tolerant.Rate == 0);
        JobRate = Math.Min(1, _offered) / model.Eager.Size.Mean + model.Tolerant.Rate;
        TypicalJobs = _usualEager + 1 + (model.Tolerant.Rate > 0 ? model.Tolerant.Load / Slack : 0);

        double NextRatio() => _offered * (Divides ? model.Limit / (_usualEager + 1.0) : 1);
    }

    private bool Divides => _model.Policy == EagerPolicy.CapacityDivision;

    private double Slack => Math.Max(1e-15, _left - _model.Tolerant.Load);

    public override QueuePath NewPath(Draws draws) => new EagerTolerantPath(_model, draws);

    public override void Crowd(QueuePath path, Draws draws)
    {
        while (path.Present < _usualEager)
        {
            path.Place(EagerIndex, DrawResidual(EagerIndex, draws));
        }
    }

    public override double TypicalSojourn(int jobClass, double size) => jobClass == TolerantIndex
        ? (size + _model.Tolerant.Size.Mean * _model.Tolerant.Load / Slack) / _left
        : size * (Divides || _offered >= 1 ? _model.Limit : Math.Min(_model.Limit, 1 / (1 - _offered)));

    public override (double Least, double Most) Slowdown(int jobClass) =>
        jobClass == EagerIndex ? (Divides ? _model.Limit : 1, _model.Limit) : (1, double.PositiveInfinity);

    public override string? InfiniteVariance(Query query)
    {
        // A job of size B holds up a tolerant queue of order B for a time of order B, so a cycle's sum of the n-th
        // power of that queue is of order B^(n+1).
        int power = query.Class == EagerIndex ? 0 : query.Metric switch
        {
            Metric.MeanJobs or Metric.MeanSojourn or Metric.FlowThroughput => 1,
            Metric.SojournGivenSize or Metric.SojournGivenSizeQuantile => 1,
            Metric.JobsSecondMoment => 2,
            _ => 0,
        };
        IEnumerable<JobClass> felt = IsAlone(query) ? [_model.Eager] : _offered == 0 ? [_model.Tolerant] : _model.Classes;
        return LacksMoment(felt, _model.Tolerant.Rate > 0 ? 2 * power + 2 : 2);
    }

    public override double SettlingJobs(Query query) => IsAlone(query) ? 0 : base.SettlingJobs(query);

    private protected override double Turnover() =>
        MemorySpan(_model.Eager.Size) * _model.Limit + (_model.Tolerant.Rate > 0 ? MemorySpan(_model.Tolerant.Size) / _left : 0);

    private protected override double LengthMemory()
    {
        double eagerVariance = _offered / _model.Eager.Size.Mean * SecondMoment(_model.Eager.Size);
        if (_model.Tolerant.Rate == 0)
        {
            return IsCrowded && !Divides ? eagerVariance / Math.Pow(_offered - 1, 2) : 0;
        }

        // The little that eager jobs leave of a server which they nearly fill also varies little.
        double felt = eagerVariance * Math.Min(1, 10 * _left) / Math.Max(1, _offered);
        return (_model.Tolerant.Rate * SecondMoment(_model.Tolerant.Size) + felt) / (Slack * Slack);
    }

    /// <summary>Whether a query is about eager jobs that take no notice of tolerant ones.</summary>
    private bool IsAlone(Query query) => query.Class == EagerIndex && _model.Admit == _model.AdmitIdle;
}
