using static System.FormattableString;
using static DpsCluster.Queueing.Simulation.LawScales;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The plan for a <see cref="ServerModel"/> whose classes are all stable. With Poisson arrivals and few busy cores it
/// regenerates when empty. With other open arrivals, groups end when the backlog has cleared, and so need only outlast what
/// the arrivals and the jobs in service remember. Any other is taken to be seldom empty.
/// </summary>
internal sealed class ServerPlan : RunPlan
{
    /// <summary>With so many busy cores the queue is empty for a hundredth of the time, or less.</summary>
    private const double ManyBusy = 4.6;

    private const double LongestAffordedJobs = 3e7, ShortestReplication = 8192, MostStepsPerJob = 2000;

    private readonly ServerModel _model;
    private readonly ServerScales _scales;
    private readonly Pacing _pacing;
    private readonly double[] _slowdowns, _waits;
    private readonly double _tie, _turnover, _cycle;

    public ServerPlan(ServerModel model)
        : this(model, new ServerScales(model))
    {
    }

    private ServerPlan(ServerModel model, ServerScales scales)
        : base(model, scales.Traffic)
    {
        var server = (_model = model).Server;
        (_scales, Capacity, IsPoisson) = (scales, server.Limit ?? int.MaxValue, model.HasPoissonSources && model.Users == 0);
        (TypicalJobs, Companions, VarianceRatio) = (scales.Jobs, scales.Companions, scales.VarianceRatio);
        JobRate = Offered.Rate / (IsPoisson ? Math.Max(1, Offered.Load / server.Capacity) : 1);
        WorkSpeed = server.Limit is null && model.Users == 0 && model.BacklogWeight == 0 ? server.Capacity : null;
        _slowdowns = [.. model.Classes.Select((_, k) => scales.Slowdown(k))];
        _waits = [.. model.Classes.Select((_, k) => scales.Wait(k))];
        double[] means = [.. Sizes.Select(law => law.Mean)];
        _tie = Sizes.Any(law => law.HasAtoms) ? 1e-10 * Math.Min(means.Max(), 1e4 * means.Min()) : 0;

        double steps = scales.Bursts.Sum(bursts => bursts.Steps) / JobRate;
        double cohorts = server.GoesBySize ? scales.Busy / 16 : server.Rule == Discipline.Fcfs ? 0 : model.Classes.Length / 8.0;
        SecondsPerJob = 6e-8 * (1 + cohorts + steps / 4 + model.Sources.Length / 16.0 + (model.Users > 0 ? 0.5 : 0));
        Obstacle = steps > MostStepsPerJob
            ? Invariant($"the arrival process takes about {steps:G2} steps for each job: too many to simulate")
            : null;

        _pacing = new Pacing(model, scales);
        IsReplicated = _pacing.IsReplicated;
        _cycle = scales.Bursts.Select(bursts => bursts.Cycle).DefaultIfEmpty().Max();
        Workload = new Diffusion(JobRate, scales.Variance, scales.Slack, _cycle);
        _turnover = 8 * _cycle + _pacing.Settling + model.Arriving.Max(TurnoverOf);

        // Under srpt and las the largest jobs are served only when the backlog has cleared, so a group waits for that, if
        // the arrivals can pause for long enough.
        bool awaitsClearing = server.GoesBySize
            && model.Sources.All(source => source.Process is not RenewalProcess { Gaps.Largest: < double.MaxValue })
            && !scales.Bursts.Any(bursts => bursts.IsPaced);
        SeldomEmpty = model.Users > 0 || model.BacklogWeight > 0 || IsReplicated || (scales.IsOverloaded && !awaitsClearing);
        Regenerates = !SeldomEmpty && IsPoisson && scales.Busy < ManyBusy && !(scales.IsOverloaded && RemembersStart);
        SeldomEmpty |= RemembersStart;
    }

    public override bool Regenerates { get; }

    public override int GroupLevel => SeldomEmpty ? int.MaxValue
        : Regenerates ? 0
        : (int)Math.Min(_scales.Busy, _model.Server.Capacity - 1);

    public override double WarmUpJobs => Regenerates ? 0
        : RemembersStart ? LongestWarmUpJobs
        : Math.Max(ShortestWarmUpJobs, NeededWarmUp);

    public override bool RemembersStart => !Regenerates && !(NeededWarmUp <= LongestAffordedJobs);

    public override double LeastGroupJobs => IsReplicated ? Math.Max(ShortestReplication, 2 * WarmUpJobs)
        : SeldomEmpty || Regenerates ? 2 * WarmUpJobs
        : Math.Max(ShortestWarmUpJobs, JobRate * (4 * _cycle + (GroupLevel > 0 ? Sizes.Max(MemorySpan) : 0)));

    public override double LongCycleJobs =>
        IsReplicated ? LeastGroupJobs : base.LongCycleJobs + (SeldomEmpty ? 0 : LeastGroupJobs);

    private protected override Diffusion Workload { get; }

    private protected override PathRules Rules =>
        base.Rules with { IsPoisson = IsPoisson, Tie = IsPoisson ? 0 : _tie, Users = _model.Users };

    private IEnumerable<SizeLaw> Sizes => _model.Arriving.Select(k => _model.Classes[k].Size);

    private double NeededWarmUp => SeldomEmpty ? RelaxationJobs : JobRate * (_turnover + 2 * Workload.Memory);

    public override SamplePath NewPath(ref RandomStream random, SamplePath? trunk = null) => NewPath(ref random, trunk, Rules);

    public override SamplePath NewWholePath(ref RandomStream random)
    {
        var path = NewPath(ref random, null, Rules with { IsPoisson = false });
        foreach (var (k, users) in _model.Populations.Index())
        {
            for (int user = 0; user < users?.Users; user++)
            {
                path.Feed!.Expect(k, users.Think is { } think ? users.TimeScale * DrawResidual(think, ref random) : 0);
            }
        }

        return path;
    }

    private EventLoop<Scheduled> NewPath(ref RandomStream random, SamplePath? trunk, PathRules rules)
    {
        var open = trunk is not null || _model.Sources.IsEmpty ? null
            : IsPoisson ? PoissonTape(ref random)
            : new JobTape(new MergedArrivals(_model.Sources, ref random));
        var feed = _model.Users == 0 ? null
            : trunk?.Feed!.NewCopy(_model, ref random) ?? new ClosedFeed(_model, open, ref random);
        var tape = trunk?.Tape ?? (feed is null ? open! : ClosedFeed.BlankTape());
        return new EventLoop<Scheduled>(new(Scheduler.Of(_model, _tie)), tape, rules, feed);
    }

    public override void FillInitialState(SamplePath path, ref RandomStream random)
    {
        if (_pacing.StartsEmpty)
        {
            return;
        }

        // Users who do not think come first, since they never lose their places.
        var closed = _model.Arriving.Where(k => _model.Populations[k] is not null);
        foreach (int k in closed.OrderBy(k => _model.Populations[k]!.MeanThink))
        {
            var users = _model.Populations[k]!;
            double waiting = Math.Min(Math.Floor(_scales.JobsOfUsers(k) + random.NextUniform()), Capacity - path.Present);
            for (int user = 0; user < users.Users; user++)
            {
                if (user < waiting)
                {
                    path.Place(k, DrawResidual(_model.Classes[k].Size, ref random));
                }
                else
                {
                    path.Feed!.Expect(k, users.TimeScale * DrawResidual(users.Think!, ref random));
                }
            }
        }

        bool byWeight = _scales.IsOverloaded && _model.Server is { Places: null, GoesBySize: false };
        double[] mix =
            [.. _model.Classes.Select((one, k) => _model.Populations[k] is null ? one.Load / (byWeight ? one.Weight : 1) : 0)];
        double wanted = Math.Min(Capacity, _scales.IsOverloaded ? Capacity : path.Present + Math.Floor(_model.OpenLoad));
        for (var classes = _model.Sources.IsEmpty ? null : new AliasTable(mix); classes is not null && path.Present < wanted;)
        {
            int k = classes.Pick(random.NextUniform());
            path.Place(k, DrawResidual(_model.Classes[k].Size, ref random));
        }
    }

    public override double MostJobs(int jobClass) => Math.Max(1, _model.JobsOf(jobClass).Most);

    public override bool CanWait(int jobClass) => _model.CanWait(jobClass);

    public override double TypicalSojourn(int jobClass, double size)
    {
        // A large job under srpt or las comes last.
        var law = _model.Classes[jobClass].Size;
        bool isLast = _model.Server is { GoesBySize: true, Places: null } && size > 4 * law.Mean;
        return _waits[jobClass] + size * Math.Max(_slowdowns[jobClass], isLast ? _scales.LastSlowdown : 1);
    }

    public override double BusyPeriod(int jobClass, double work) => work * Math.Max(_slowdowns[jobClass], 1 / _scales.Slack);

    public override double Interference(int other, int jobClass)
    {
        // A job that holds a core for long does little harm while the other cores can carry the load.
        double ofCore = _scales.Slack > 1 && !_scales.IsOverloaded ? 2 / (_scales.Slack - 1) : double.PositiveInfinity;
        double ratio = _model.Classes[other].Weight / _model.Classes[jobClass].Weight;
        double spare = _scales.Guaranteed(jobClass) - Offered.Classes[jobClass].Load;
        return _model.Server.Places is not null ? ofCore : _model.Server.Rule switch
        {
            Discipline.Dps => ratio,
            Discipline.Gps when other != jobClass => Math.Min(ofCore, spare > 0 ? 1 / spare : double.PositiveInfinity),
            Discipline.Priority when ratio > 1 => ofCore,
            _ => 1,
        };
    }

    public override (double Least, double Most) Slowdown(int jobClass) =>
        (1, _model.MostPresent <= _model.Server.Capacity && _model.BacklogWeight == 0 ? 1 : double.PositiveInfinity);

    public override bool SharesByCounts(int jobClass) => _model.Server.SharesByCounts && _model.Populations[jobClass] is null;

    private protected override string? FlawOfModel(Query query) =>
        _scales.IsInDoubt ? "the closed classes may leave the open ones too little for a steady state"
        : _model.Sources.Any(source => source.Process is RenewalProcess { Gaps.TailIndex: <= 2 })
            || _model.Populations.Any(users => users?.Think?.TailIndex <= 2)
            ? "a law of gaps or of thinking times has no second moment, so the estimator has infinite variance"
        : _pacing.DependsOnStart ? "with so few sizes and thinking times the answer depends on how the users start"
        : LacksMoment(_model.Classes, 2) ?? HeavyTailFlaw(query);

    private protected override double Turnover() => _turnover;

    /// <summary>The time in which a class replaces the jobs and the think times that it started with.</summary>
    private double TurnoverOf(int k)
    {
        var server = _model.Server;
        double slowdown = _slowdowns[k];
        if (server.GoesBySize && (_model.Users > 0 || _scales.IsOverloaded))
        {
            slowdown = Math.Max(slowdown, _scales.LastSlowdown);
        }
        else if (_model.Users > 0 && _model.Populations[k] is null)
        {
            // Open jobs beside users build up to many times the users' number, and as slowly.
            slowdown *= Math.Max(1, server.Capacity / _scales.Slack);
        }

        // A class that others keep from the server slowly fills the places.
        bool isKeptBack = _scales.IsOverloaded && server.Rule is Discipline.Priority or Discipline.Gps;
        double filling = isKeptBack
            ? 4 * MostJobs(k) / (Offered.Classes[k].Rate * Math.Min(1, server.Capacity / Offered.Load))
            : 0;
        double thinking = _model.Populations[k] is { Think: { } think } users ? users.TimeScale * MemorySpan(think) : 0;
        return MemorySpan(_model.Classes[k].Size) * slowdown + 8 * _waits[k] + thinking + filling;
    }

    /// <summary>
    /// If m huge jobs at once make a queue grow, its tail has the index m (α − 1), and the estimator of its
    /// n-th moment needs moment 2n + 1.
    /// </summary>
    private string? HeavyTailFlaw(Query query)
    {
        var server = _model.Server;
        bool sharesEqually = server.GoesBySize || (server.Rule == Discipline.Dps && Offered.HasEqualWeights);
        double together = Math.Ceiling(_scales.Slack * (sharesEqually ? (double)(server.Places ?? 1) / server.Capacity : 1));
        double least = 1 + (2 * query.Metric.Power() + 1) / Math.Max(1, together);
        bool CanBacklog(int other, int k) => server.Places is not null || server.Rule switch
        {
            Discipline.Gps => other != k && _scales.Guaranteed(k) <= _model.Classes[k].Load,
            Discipline.Priority => _model.Classes[other].Weight > _model.Classes[k].Weight,
            _ => false,
        };
        int[] asked = query.IsOverall ? _model.Arriving : [query.Class];
        return double.IsPositiveInfinity(_model.MostPresent)
            && _model.Arriving.Any(other => _model.Classes[other].Size.TailIndex <= least && asked.Any(k => CanBacklog(other, k)))
            ? Invariant($"jobs wait behind sizes that have no moment of order {least:G3}, so the estimator has infinite variance")
            : null;
    }
}
