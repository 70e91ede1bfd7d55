namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// The orders of magnitude of a stable <see cref="ServerModel"/>. They plan a run, and are never part of a value.
/// </summary>
internal sealed class ServerScales
{
    private readonly ServerModel _model;
    private readonly double _cores, _limit, _allBusy, _closedJobs;

    public ServerScales(ServerModel model)
    {
        (_model, _cores, _limit) = (model, model.Server.Capacity, model.Server.Limit ?? double.PositiveInfinity);
        Rates = [.. model.Classes.Select(jobClass => jobClass.Rate)];
        ShareOutToUsers();
        var traffic = Traffic = model.Traffic(Rates);
        int[] all = model.Arriving;
        Bursts = [.. model.Sources.Select(Burstiness.Of)];
        Companions = all.Sum(k => Rates[k] * Math.Min(_limit - 1, all.Sum(j => traffic.Companions(k, j)))) / traffic.Rate;
        double pairs =
            all.Sum(k => Rates[k] * MeanOf(k) * all.Sum(j => Math.Min(_limit - 1, traffic.Companions(k, j)) * MeanOf(j)));
        double poisson = all.Sum(k => Rates[k] * LawScales.SecondMoment(model.Classes[k].Size)) + pairs;
        double bursts =
            model.Sources.Zip(Bursts, (one, own) => (own.Dispersion - 1) * Math.Pow(one.Traffic.Load, 2) / one.BatchRate).Sum();
        Variance = Math.Max(poisson + bursts, 0.1 * poisson);
        VarianceRatio = Variance / poisson;

        // The spare capacity of the slowest backlog. A limit of K cuts its excursions as a drift of about 3/K would.
        IsOverloaded = model.Server.Limit is not null && (model.OpenLoad > (1 - 1e-12) * _cores || model.Users > _limit);
        double spare = model.Sources.IsEmpty ? _cores : model.Stability.Slack;
        IsInDoubt = model.Server.Limit is null && spare <= 0;
        bool mixesFast = model.Server.Rule is Discipline.Dps or Discipline.Fcfs && model.Users == 0;
        Slack = IsInDoubt ? 0.01 * _cores
            : (mixesFast ? Math.Abs(spare) : Math.Max(0, spare)) + 3 * _cores * (1 + Companions) / _limit;

        // Sakasegawa's (1977) approximation for the probability that all cores are busy.
        Busy = Math.Min(_cores, traffic.Load);
        _allBusy = Math.Pow(Busy / _cores, Math.Sqrt(2 * (_cores + 1)) - 1);
        _closedJobs = all.Sum(JobsOfUsers);
        double lumps = 1 + Companions / 2 + Math.Max(0, bursts) * traffic.Rate / (2 * traffic.Load * traffic.Load);
        double queue = (lumps * _allBusy + _closedJobs * _allBusy) * model.OpenLoad / Slack;
        Jobs = IsOverloaded ? _limit : Math.Min(model.MostPresent, model.OpenLoad + _closedJobs + queue);
    }

    /// <summary>The jobs of each class that come per unit time.</summary>
    public double[] Rates { get; }

    public DpsModel Traffic { get; }

    public Burstiness[] Bursts { get; }

    /// <inheritdoc cref="RunPlan.Companions"/>
    public double Companions { get; }

    /// <inheritdoc cref="Diffusion.Variance"/>
    public double Variance { get; }

    /// <inheritdoc cref="RunPlan.VarianceRatio"/>
    public double VarianceRatio { get; }

    /// <summary>Whether as much comes as can be served, or more, so that the queue is held by its limit.</summary>
    public bool IsOverloaded { get; }

    /// <summary>Whether closed classes may leave the open ones too little.</summary>
    public bool IsInDoubt { get; }

    public double Slack { get; }

    /// <summary>The cores in use.</summary>
    public double Busy { get; }

    /// <summary>The jobs present.</summary>
    public double Jobs { get; }

    /// <summary>The slowdown of a job of the lowest priority. Closed classes or a limit can make it vast.</summary>
    public double LastSlowdown => _model.MostPresent <= _cores ? 1
        : _model.Server.Limit is null ? _cores / Math.Max(1e-15 * _cores, _model.Stability.Left - _model.OpenLoad)
        : Math.Min(1e15, Math.Pow(Math.Max(1, _model.Load / _cores), 2 * _limit) * _cores / Slack);

    /// <summary>The jobs of a closed class that are present; 0 for an open one.</summary>
    public double JobsOfUsers(int k) =>
        _model.Populations[k] is { } users ? Math.Max(0, users.Users - Rates[k] * users.MeanThink) : 0;

    /// <summary>The cores that gps gives a class whatever the others do.</summary>
    public double Guaranteed(int k) =>
        _cores * WeightOf(k) / (_model.Arriving.Union([k]).Sum(WeightOf) + _model.BacklogWeight);

    /// <summary>The time in service per unit of size.</summary>
    public double Slowdown(int k)
    {
        double sharers = Math.Min(Jobs + Companions, _model.Server.Places - 1 ?? double.PositiveInfinity);
        double crowd = Math.Max(_allBusy, (sharers + 1) / _cores - 1);
        double meanWeight = Traffic.Load / _model.Arriving.Sum(j => Traffic.Classes[j].Load / WeightOf(j));
        return _model.Server.Rule == Discipline.Fcfs ? 1
            : _model.Populations[k] is not null ? Math.Max(1 + crowd / _model.Users, JobsOfUsers(k) / Traffic.Classes[k].Load)
            : 1 + _model.Server.Rule switch
            {
                Discipline.Dps =>
                    Math.Min(crowd * meanWeight / WeightOf(k), _model.Users > 0 || IsOverloaded ? 1e15 : 4 * crowd + 1 / Slack),
                Discipline.Gps when _model.BacklogWeight > 0 =>
                    crowd + 1 / Math.Max(Slack, Guaranteed(k) - Traffic.Classes[k].Load),
                Discipline.Gps when Guaranteed(k) > Traffic.Classes[k].Load =>
                    Math.Min(crowd, (1 + Companions) / (Guaranteed(k) - Traffic.Classes[k].Load)),
                _ => crowd,
            };
    }

    /// <summary>The time before a job gets any service.</summary>
    public double Wait(int k) => !_model.CanWait(k) ? 0
        : Math.Min(_allBusy * Variance / (2 * Busy * Slack) + _closedJobs * Traffic.Load / Traffic.Rate / _cores,
            _model.MostPresent * Variance / (Busy * _cores)) * (_model.Server.Places is null ? Slowdown(k) : 1);

    private double MeanOf(int k) => _model.Classes[k].Size.Mean;

    private double WeightOf(int k) => _model.Classes[k].Weight;

    /// <summary>
    /// Closed classes take what they can use of what is left, rank by rank, and within a rank by their weights.
    /// </summary>
    private void ShareOutToUsers()
    {
        var server = _model.Server;
        bool isRanked = server is { Rule: Discipline.Priority, Places: null }, byClass = server.Rule == Discipline.Gps;
        double left = _cores;
        foreach (var rank in _model.Arriving.GroupBy(k => isRanked ? WeightOf(k) : 0).OrderByDescending(rank => rank.Key))
        {
            int[] closed = [.. rank.Where(k => _model.Populations[k] is not null)];
            left -= rank.Except(closed).Sum(k => _model.Classes[k].Load);
            double room = Math.Max(left, _cores * (server.Limit is null ? 1e-15 : 0.1 / _limit));
            if (byClass)
            {
                room =
                    Math.Max(room * closed.Sum(WeightOf) / (closed.Sum(WeightOf) + _model.BacklogWeight), closed.Sum(Guaranteed));
            }

            double[] wants = [.. closed.Select(k => _model.Populations[k]!.Load(MeanOf(k), room))];
            double OfJob(int k) => server.Rule == Discipline.Dps ? WeightOf(k) : server.Places is null ? 1 : MeanOf(k);
            double[] claims = [.. closed.Select(k => byClass ? WeightOf(k) : _model.Populations[k]!.Users * OfJob(k))];
            double level =
                BinarySearch.LeastWhere(x => wants.Zip(claims, (want, claim) => Math.Min(want, x * claim)).Sum() >= room);
            foreach (var (i, k) in closed.Index())
            {
                double load = Math.Min(wants[i], level * claims[i]);
                (Rates[k], left) = (load / MeanOf(k), left - load);
            }
        }
    }
}
