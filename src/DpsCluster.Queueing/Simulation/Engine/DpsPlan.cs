using static DpsCluster.Queueing.Simulation.LawScales;

namespace DpsCluster.Queueing.Simulation;

/// <summary>The plan for a DPS queue, which is seldom empty only when overload holds it against its limit.</summary>
internal sealed class DpsPlan : RunPlan
{
    private readonly DpsModel _model;

    /// <summary>ρ_k/g_k, to which the counts of a long queue are proportional.</summary>
    private readonly double[] _mix;

    /// <summary>The mean weight of the jobs in a long queue.</summary>
    private readonly double _meanWeight;

    public DpsPlan(DpsModel model)
        : base(model, model)
    {
        _model = model;
        _mix = [.. model.Classes.Select(jobClass => jobClass.Load / jobClass.Weight)];
        _meanWeight = model.Load / _mix.Sum();
        var streams = Streams(model).ToList();
        double limit = model.Limit ?? double.PositiveInfinity;
        Capacity = model.Limit ?? int.MaxValue;
        WorkSpeed = model.Limit is null ? 1 : null;
        Companions = streams.Sum(stream => stream.JobRate * Math.Min(limit - 1, stream.Companions)) / model.Rate;
        JobRate = model.Rate / Math.Max(1, model.Load);
        TypicalJobs = model.Load < 1 ? Math.Min(limit, (1 + Companions / 2) * model.Load / (1 - model.Load)) : limit;
        if (model.Load > 1 && limit > 1)
        {
            // With exponential sizes and geometric batches of means m, P(N = n) grows like the z
            // that solves Σ ρ_s/(1 + m_s (z − 1)) = 1.
            double growth = Math.Pow(SeldomEmptyRatio, 1 / (limit - 1)) - 1;
            SeldomEmpty = streams.Sum(stream => stream.Load / (1 + (1 + stream.Companions / 2) * growth)) > 1;
        }

        // A limit of K cuts the excursions of a queue that empties as a drift of about 3/K would.
        double batches = streams.Sum(stream => stream.Load * stream.MeanSize * Math.Min(limit - 1, stream.Companions));
        Workload = new Diffusion(
            JobRate,
            Arriving().Sum(jobClass => jobClass.Rate * SecondMoment(jobClass.Size)) + batches,
            Math.Abs(1 - model.Load) + (SeldomEmpty ? 0 : 3 * (1 + Companions) / limit));
    }

    private protected override Diffusion Workload { get; }

    public override SamplePath NewPath(ref RandomStream random, SamplePath? trunk = null) =>
        new EventLoop<Dps>(new Dps(_model), trunk?.Tape ?? PoissonTape(ref random), Rules);

    public override void FillInitialState(SamplePath path, ref RandomStream random)
    {
        for (var classes = new AliasTable(_mix); path.Present < Capacity;)
        {
            int jobClass = classes.Pick(random.NextUniform());
            path.Place(jobClass, DrawResidual(_model.Classes[jobClass].Size, ref random));
        }
    }

    public override double TypicalSojourn(int jobClass, double size)
    {
        // However light its weight, a job is served whenever it is alone.
        double slowdown = 1 + (TypicalJobs + Companions) * _meanWeight / _model.Classes[jobClass].Weight;
        return size * (_model.Load < 1 ? Math.Min(slowdown, (1 + Companions) / (1 - _model.Load)) : slowdown);
    }

    public override double BusyPeriod(int jobClass, double work) => _model.Load < 1
        ? work * Math.Min(1 / (1 - _model.Load), Math.Max(Capacity, TypicalSojourn(jobClass, 1)))
        : Math.Max(work * Capacity, TypicalSojourn(jobClass, work));

    public override double Interference(int other, int jobClass) =>
        _model.Classes[other].Weight / _model.Classes[jobClass].Weight;

    public override (double Least, double Most) Slowdown(int jobClass)
    {
        double heaviest = _model.Classes.Where((other, k) => other.Rate > 0 || k == jobClass).Max(other => other.Weight);
        return (1, 1 + (_model.Limit - 1 ?? double.PositiveInfinity) * heaviest / _model.Classes[jobClass].Weight);
    }

    public override bool SharesByCounts(int jobClass) => true;

    private protected override string? FlawOfModel(Query query) => LacksMoment(_model.Classes, 2);

    private protected override double Turnover() =>
        Arriving().Max(jobClass => MemorySpan(jobClass.Size) / jobClass.Weight) * TypicalJobs * _meanWeight;

    private static IEnumerable<BatchStream> Streams(DpsModel model) => model.JointBatches.IsEmpty
        ? model.Classes.Select((jobClass, k) => new BatchStream(jobClass.Rate, jobClass.Size.Mean, model.Companions(k, k)))
        : from batch in model.JointBatches
          let jobs = batch.Jobs.Sum(count => (double)count)
          let work = batch.Jobs.Select((count, k) => count * model.Classes[k].Size.Mean).Sum()
          select new BatchStream(batch.Rate * jobs, work / jobs, jobs - 1);

    private IEnumerable<JobClass> Arriving() => _model.Classes.Where(jobClass => jobClass.Rate > 0);

    /// <summary>A Poisson stream of batches: those of one class, or one kind of joint batch.</summary>
    private readonly record struct BatchStream(double JobRate, double MeanSize, double Companions)
    {
        public double Load => JobRate * MeanSize;
    }
}
