using MathNet.Numerics;
using static DpsCluster.Queueing.Exact.SharingWeights;

namespace DpsCluster.Queueing.Exact;

/// <summary>
/// Equal sharing of any cores, by single Poisson arrivals and closed classes. The counts depend on the sizes and thinking times
/// through their means alone, and a job's mean sojourn time is in proportion to its size. An arriving job finds the steady
/// state of the model without its own user.
/// </summary>
internal sealed class SharedCores : SolvedQueue
{
    /// <summary>The terms that one answer may add up.</summary>
    private const double MostTerms = 5e7;

    private const string Lockstep =
        "users with discrete sizes and thinking times can stay in step; this holds if they start at random in the steady state";

    private static readonly Answer TooManyTerms = Answer.Unsupported("the product form has too many terms; use simulation");

    private readonly ServerModel _model;
    private readonly SharingWeights _weights;
    private readonly int[] _thinking;
    private readonly int _permanent;
    private readonly double _cores;
    private readonly Dictionary<int, Seen> _seen = [];
    private double? _total;

    public SharedCores(ServerModel model, CancellationToken cancel)
        : base(model)
    {
        double weight = model.Classes[model.Arriving[0]].Weight;
        (_model, _cores) = (model, model.Server.Capacity * (weight / (weight + model.BacklogWeight)));
        _weights = new SharingWeights(_cores, cancel);
        _thinking = Array.FindAll(model.Arriving, k => model.Populations[k]?.Think is not null);
        _permanent = model.Users - _thinking.Sum(UsersOf);
    }

    private int? Limit => _model.Server.Limit;

    private double Load => _model.OpenLoad;

    private double[] Everyone => field ??= Closed(UsersOf);

    private double Total => _total ??= _weights.OfAll(Everyone, _permanent, Load, Limit);

    /// <summary>The number of jobs beyond which states have next to no weight, or are summed in closed form.</summary>
    private double Reach => Limit is not { } limit ? _model.Users + _cores
        : Load < _cores ? Math.Min(limit, (_model.Users + _cores + 60) / (1 - Load / _cores)) : limit;

    private bool IsTooLarge => Terms(_model.Users - _permanent) > MostTerms;

    /// <param name="isPeer">Whether the job asked about is served as the arriving ones are.</param>
    public static bool Covers(ServerModel model, bool isPeer)
    {
        int[] users = [.. model.Populations.Select(population => population?.Think is null ? 0 : population.Users)];
        bool neverShares = model.BacklogWeight == 0 && (isPeer ? model.MostPresent : model.Server.Limit) <= model.Server.Capacity
            && (model.Server.Limit is not null || model.Arriving.Length == model.Classes.Length);
        return model is { HasPoissonSources: true, HasSingleArrivals: true } && ((isPeer && model.SharesEqually) || neverShares)
            && (double)users.Sum() * (users.Sum() - users.Max()) <= MostTerms;
    }

    protected override double Admission(int jobClass) => IsTooLarge ? 1 : Offered(jobClass) * SeenBy(jobClass).Admitted;

    protected override double Offered(int jobClass)
    {
        if (_model.Populations[jobClass] is not { } users || IsTooLarge)
        {
            return 1;
        }

        // A user's cycle is one thinking time and, if the job is admitted, one sojourn.
        var (seen, size) = (SeenBy(jobClass), _model.Classes[jobClass].Size.Mean);
        return (users.MeanThink + size) / (users.MeanThink + seen.Admitted * seen.Slowdown * size);
    }

    protected override Answer OfClass(Query query)
    {
        if (IsTooLarge)
        {
            return TooManyTerms;
        }

        int k = query.Class;
        double size = k < 0 ? 0 : _model.Classes[k].Size.Mean;
        double? value = query.Metric switch
        {
            Metric.MeanJobs => MeanJobs(k),
            Metric.MeanSojourn => size * SeenBy(k).Slowdown,
            Metric.SojournGivenSize => query.At * SeenBy(k).Slowdown,
            Metric.MeanSlowdown => SeenBy(k).Slowdown,
            Metric.Throughput => _model.Classes[k].Rate * Admission(k),
            Metric.Blocking => SeenBy(k).Blocked,
            Metric.JobsSecondMoment => MeanJobs(k) + Pairs(k),
            Metric.JobsPmf when query.At < 1e9 => Pmf(k)((int)query.At),
            Metric.JobsTail => Tail(k, query.At),
            Metric.JointPmf when query.Counts.Sum(count => (double)count) < 1e9 => Joint(query),
            _ => null,
        };
        if (value is not { } found)
        {
            return query.Metric == Metric.JobsTail ? TooManyTerms : default;
        }

        // The logarithms are rounded in proportion to their size, and the spare capacity magnifies the rounding of the load.
        double jobs = Reach
            + (query.Metric is Metric.JobsPmf or Metric.JobsTail ? query.At : query.Counts.AsSpan().ToArray().Sum());
        double rounding = 2e-15 * (SpecialFunctions.GammaLn(jobs + 2) + 10)
            + (Limit is null ? 4e-16 * (_model.Users + 2) * Load / (_cores - Load) : 0);
        bool mayUnderflow = query.Metric is Metric.JobsPmf or Metric.JobsTail or Metric.JointPmf
            || (query.Metric == Metric.Blocking && Limit is not null && _model.Populations[k] is not { Think: null });
        var answer = new ValueWithError(found, found * rounding + (mayUnderflow ? ValueWithError.Underflow : 0))
            .ToFiniteAnswer("double precision");
        return IsLockstep() ? answer with { Note = answer.Note ?? Lockstep } : answer;
    }

    private bool IsLockstep() => Load == 0 && _thinking.Length > 0 && _model.Users > Math.Min(_cores, Limit ?? _cores)
        && _model.Arriving.All(k => _model.Classes[k].Size.IsDiscrete
            && _model.Populations[k]!.Think is null or { IsDiscrete: true });

    /// <summary>The terms in one sum over the states of so many users who think.</summary>
    private double Terms(double users) =>
        users + 1 + (Load == 0 ? 0 : Limit is null ? (Math.Min(users, _cores) + 1) * _cores : (users + 1) * Reach);

    private int UsersOf(int k) => _model.Populations[k]?.Users ?? 0;

    private double Ratio(int k) => _model.Classes[k].Size.Mean / _model.Populations[k]!.MeanThink;

    private double MeanJobs(int k) => _model.Classes[k].Load * Admission(k) * SeenBy(k).Slowdown;

    /// <summary>The weight of each number of jobs of the users who think, if each class has so many.</summary>
    private double[] Closed(Func<int, int> users) => _thinking.Aggregate(
        new double[1],
        (sum, k) => _weights.Convolve(
            sum, [.. Enumerable.Range(0, users(k) + 1).Select(jobs => OfClosed(users(k), Ratio(k), jobs))]));

    private double[] Without(int jobClass, int users) =>
        _thinking.Contains(jobClass) ? Closed(k => UsersOf(k) - (k == jobClass ? users : 0)) : Everyone;

    private Seen SeenBy(int k)
    {
        int kind = _model.Populations[k] is null ? -1 : k;
        if (!_seen.TryGetValue(kind, out var seen))
        {
            // A user who does not think takes the place that the last job left.
            bool isPermanent = _model.Populations[k] is { Think: null };
            var (closed, others) = (Without(k, 1), _permanent - (isPermanent ? 1 : 0));
            double room = _weights.OfAll(closed, others, Load, Limit - 1);
            double full =
                Limit is { } limit && !isPermanent ? _weights.OfLevel(closed, others, Load, limit) : double.NegativeInfinity;
            _seen[kind] = seen = new(
                1 / (1 + Math.Exp(full - room)), 1 / (1 + Math.Exp(room - full)),
                Math.Exp(_weights.OfAll(closed, others + 1, Load, Limit) - room));
        }

        return seen;
    }

    /// <summary>E[N (N − 1)].</summary>
    private double Pairs(int k)
    {
        double pairs = _model.Populations[k] is null
            ? Math.Pow(_model.Classes[k].Load, 2)
            : UsersOf(k) * (UsersOf(k) - 1.0) * Math.Pow(Ratio(k), 2);
        return pairs == 0 ? 0 : pairs * Math.Exp(_weights.OfAll(Without(k, 2), _permanent + 2, Load, Limit) - Total);
    }

    private double OfClass(int k, int jobs) => _model.Populations[k] switch
    {
        null => OfOpen(_model.Classes[k].Load, jobs),
        { Think: null } => 0,
        var closed => OfClosed(closed.Users, Ratio(k), jobs),
    };

    private Func<int, double> Pmf(int k)
    {
        double[] closed = Without(k, UsersOf(k));
        double others = _model.Arriving.Where(j => j != k && _model.Populations[j] is null).Sum(j => _model.Classes[j].Load);
        return jobs => Math.Exp(OfClass(k, jobs) + _weights.OfAll(closed, _permanent + jobs, others, Limit) - Total);
    }

    /// <summary>
    /// A small tail is summed for itself, since 1 less the rest would lose its digits. Null if that takes too long.
    /// </summary>
    private double? Tail(int k, double count)
    {
        double last = MostTerms / 10 / Terms(_model.Users - _permanent - UsersOf(k)), most = _model.JobsOf(k).Most, tail = 0;
        var pmf = Pmf(k);
        if (count < last && 1 - Enumerable.Range(0, (int)count + 1).Sum(pmf) is > 0.1 and var large)
        {
            return large;
        }

        for (double jobs = count + 1; jobs < last; jobs++)
        {
            double term = pmf((int)jobs);
            tail += term;
            if (jobs >= most || term <= 1e-18 * tail)
            {
                return tail;
            }
        }

        return null;
    }

    private double Joint(Query query) =>
        Math.Exp(query.Counts.Select((jobs, k) => OfClass(k, jobs)).Sum() + _weights.OfTotal(query.Counts.Sum()) - Total);

    /// <summary>The fate of an arriving job.</summary>
    private readonly record struct Seen(double Admitted, double Blocked, double Slowdown);
}
