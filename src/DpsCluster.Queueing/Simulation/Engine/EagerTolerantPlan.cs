using static DpsCluster.Queueing.EagerTolerantModel;
using static DpsCluster.Queueing.Simulation.LawScales;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The plan for an eager and tolerant queue, which is seldom empty when eager jobs are nearly always present.</summary>
internal sealed class EagerTolerantPlan : RunPlan
{
    private readonly EagerTolerantModel _model;

    /// <summary>The eager load that passes the greater of the two probabilities of admission that can apply.</summary>
    private readonly double _eagerLoad;

    /// <summary>The share of the server that eager jobs leave while tolerant jobs are present.</summary>
    private readonly double _left;

    private readonly int _usualEager;

    public EagerTolerantPlan(EagerTolerantModel model)
        : base(model, new DpsModel([new(model.Eager.Rate * OfferedShare(model), model.Eager.Size), model.Tolerant]))
    {
        _model = model;
        _eagerLoad = (model.Tolerant.Rate > 0 ? Math.Max(model.Admit, model.AdmitIdle) : model.AdmitIdle) * model.Eager.Load;
        _left = Math.Max(1e-15, 1 - model.Eager.Load * (1 - model.StaticBlocking(model.Admit)));
        double likelihood = 1;
        for (; _usualEager < model.Limit && NextRatio() > 1; _usualEager++)
        {
            likelihood *= NextRatio();
        }

        // Under ps the last tolerant job always leaves the whole queue empty.
        SeldomEmpty = likelihood > SeldomEmptyRatio && model.Limit > 1 && (Divides || model.Tolerant.Rate == 0);
        JobRate = Offered.Rate;
        TypicalJobs = _usualEager + 1 + (model.Tolerant.Rate > 0 ? model.Tolerant.Load / Slack : 0);

        // Where eager jobs nearly fill the server, the capacity that they leave has a small variance too.
        double felt = EagerVariance * Math.Min(1, 10 * _left) / Math.Max(1, _eagerLoad);
        Workload = model.Tolerant.Rate == 0
            ? EagerWorkload
            : new Diffusion(JobRate, model.Tolerant.Rate * SecondMoment(model.Tolerant.Size) + felt, Slack);

        double NextRatio() => _eagerLoad * (Divides ? model.Limit / (_usualEager + 1.0) : 1);
    }

    private protected override Diffusion Workload { get; }

    private bool Divides => _model.Policy == EagerPolicy.CapacityDivision;

    private double Slack => Math.Max(1e-15, _left - _model.Tolerant.Load);

    private double EagerVariance => _eagerLoad / _model.Eager.Size.Mean * SecondMoment(_model.Eager.Size);

    /// <summary>Under cd eager jobs do not wait for each other, and under ps a limit of K acts as a drift of 3/K.</summary>
    private Diffusion EagerWorkload => new(
        JobRate,
        EagerVariance,
        Divides ? Math.Max(1, _eagerLoad) : Math.Abs(1 - _eagerLoad) + (SeldomEmpty ? 0 : 3.0 / _model.Limit));

    private MinimumRunLength EagerLength => field ??= new MinimumRunLength(
        new DpsModel([Offered.Classes[EagerIndex], new(_model.Tolerant.Rate, Deterministic.FromMean(_model.Tolerant.Size.Mean))]),
        EagerWorkload);

    public override MinimumRunLength LengthFor(Query query) => IsAlone(query.Class) ? EagerLength : base.LengthFor(query);

    public override SamplePath NewPath(ref RandomStream random, SamplePath? trunk = null)
    {
        var tape = trunk?.Tape ?? PoissonTape(ref random);
        var own = new RandomStream(new UInt128(random.NextBits(), random.NextBits()));
        return new EventLoop<EagerTolerant>(new EagerTolerant(_model, OfferedShare(_model), own), tape, Rules);
    }

    public override SamplePath NewWholePath(ref RandomStream random)
    {
        var tape = new JobTape(new PoissonArrivals(new DpsModel(_model.Classes), ref random));
        return new EventLoop<EagerTolerant>(new EagerTolerant(_model, offered: 1, new(random.NextBits())), tape, Rules);
    }

    public override void FillInitialState(SamplePath path, ref RandomStream random)
    {
        while (path.Present < _usualEager)
        {
            path.Place(EagerIndex, DrawResidual(_model.Eager.Size, ref random));
        }
    }

    public override double MostJobs(int jobClass) => jobClass == EagerIndex ? _model.Limit : double.PositiveInfinity;

    public override bool CanRefuse(int jobClass) => jobClass == EagerIndex;

    public override bool CanWait(int jobClass) => jobClass == TolerantIndex;

    public override double Refusal(ReadOnlySpan<int> counts, int present) =>
        1 - _model.Admission(counts[EagerIndex], counts[TolerantIndex]);

    public override double TypicalSojourn(int jobClass, double size) => jobClass == TolerantIndex
        ? (size + _model.Tolerant.Size.Mean * _model.Tolerant.Load / Slack) / _left
        : size * (Divides || _eagerLoad >= 1 ? _model.Limit : Math.Min(_model.Limit, 1 / (1 - _eagerLoad)));

    public override double BusyPeriod(int jobClass, double work) => jobClass == TolerantIndex ? work / Slack
        : Math.Max(TypicalSojourn(EagerIndex, work), _model.Tolerant.Rate > 0 ? work / Slack : 0);

    public override double Interference(int other, int jobClass) => (other, jobClass) switch
    {
        (EagerIndex, EagerIndex) => 1,
        (TolerantIndex, EagerIndex) when IsAlone(jobClass) => 0,

        // Under cd one more eager job takes 1/K of the server out of the slack.
        (EagerIndex, TolerantIndex) when Divides && Slack * _model.Limit > 1 => 2 / (Slack * _model.Limit - 1),
        _ => double.PositiveInfinity,
    };

    public override (double Least, double Most) Slowdown(int jobClass) =>
        jobClass == EagerIndex ? (Divides ? _model.Limit : 1, _model.Limit) : (1, double.PositiveInfinity);

    public override bool SharesByCounts(int jobClass) => jobClass == EagerIndex;

    private protected override string? FlawOfModel(Query query)
    {
        // A job of size B holds up a tolerant queue of order B for a time of order B, so a cycle's sum of the n-th
        // power of that queue is of order B^(n+1).
        int power = query.Class == EagerIndex ? 0 : query.Metric.Power();
        IEnumerable<JobClass> felt = IsAlone(query.Class) ? [_model.Eager] : _eagerLoad == 0 ? [_model.Tolerant] : _model.Classes;
        return LacksMoment(felt, _model.Tolerant.Rate > 0 ? 2 * power + 2 : 2);
    }

    private protected override double Turnover() =>
        MemorySpan(_model.Eager.Size) * _model.Limit + (_model.Tolerant.Rate > 0 ? MemorySpan(_model.Tolerant.Size) / _left : 0);

    /// <summary>The share of eager jobs that are drawn: the rest are refused in every state. With none, all are drawn.</summary>
    private static double OfferedShare(EagerTolerantModel model) => Math.Max(model.Admit, model.AdmitIdle) is > 0 and var share
        ? share
        : model.Tolerant.Rate > 0 ? 0 : 1;

    /// <summary>Whether a class is the eager one, and takes no notice of tolerant jobs.</summary>
    private bool IsAlone(int jobClass) => jobClass == EagerIndex && _model.Admit == _model.AdmitIdle;
}
