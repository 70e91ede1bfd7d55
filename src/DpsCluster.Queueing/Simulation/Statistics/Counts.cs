using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>
/// Averages over time: the counts' laws and second moments, and blocking. A group's record holds its time and each query's
/// integral, and for blocking its own denominator too.
/// </summary>
internal sealed class Counts(RunPlan plan, ImmutableArray<int> indexes, ImmutableArray<Query> queries)
    : PathExperiment(plan, indexes, queries)
{
    public override double SecondsPerJob => 1.25 * base.SecondsPerJob;

    public override IRunTotal NewTotal() => new Total(this);

    protected override void AddTo(Fingerprint fingerprint)
    {
        fingerprint.Add("counts");
        foreach (var query in Queries)
        {
            query.AddTo(fingerprint);
        }
    }

    protected override PathStatistic NewStatistic(SamplePath path, ref RandomStream random, CancellationToken cancel) =>
        new Statistic(path, Plan, Queries);

    private sealed class Statistic : PathStatistic
    {
        private readonly RunPlan _plan;
        private readonly ImmutableArray<Query> _queries;
        private readonly CountTimes _times;
        private readonly int[] _counts;
        private readonly bool _asksBlocking;

        /// <summary>The integral of the probability of refusal over the group so far.</summary>
        private double _refusedTime;
        private int _present;

        public Statistic(SamplePath path, RunPlan plan, ImmutableArray<Query> queries)
            : base(path)
        {
            (_plan, _queries, path.Log.KeepsChanges, _present) = (plan, queries, true, path.Present);
            _counts = new int[plan.Model.Classes.Length];
            foreach (var (k, _) in path.JobsPresent())
            {
                _counts[k]++;
            }

            Array.Clear(path.Log.Lost);
            (_times, _asksBlocking) = (new CountTimes(_counts, queries), queries.Any(query => query.Metric == Metric.Blocking));
        }

        public override void EndGroup(List<double> tally)
        {
            tally.Add(_times.Time);
            foreach (var query in _queries)
            {
                tally.AddRange(query.Metric == Metric.Blocking ? Blocking(query) : [_times.Integral(query)]);
            }

            _times.Clear();
            Array.Clear(Path.Log.Lost);
            _refusedTime = 0;
        }

        [MethodImpl(Compile.Hot)]
        protected override void Observe(EventLog log)
        {
            foreach (var change in log.Changes)
            {
                _refusedTime += _asksBlocking ? change.After * _plan.Refusal(_counts, _present) : 0;
                _times.Add(change);
                _present += change.Step;
            }
        }

        /// <summary>
        /// Poisson arrivals see time averages. Against a limit, the jobs lost from batches that found some room count for
        /// 1/λ_k of time each. Other arrivals are counted.
        /// </summary>
        private double[] Blocking(Query query)
        {
            var model = _plan.Model;
            double lost = 0, offered = 0;
            foreach (int k in query.IsOverall ? Enumerable.Range(0, _counts.Length) : [query.Class])
            {
                double rate = model.Classes[k].Rate, weight = query.IsOverall ? rate / model.Rate : 1;
                if (!_plan.IsPoisson)
                {
                    (lost, offered) = (lost + Path.Log.Lost[k], offered + Path.Log.Lost[k] + _times.Departures(k));
                    continue;
                }

                bool isBatched = !_plan.Offered.HasSingleArrivals && rate > 0;
                double refused = !_plan.CanRefuse(k) ? 0 : _refusedTime + (isBatched ? Path.Log.Lost[k] / rate : 0);
                lost += weight * refused;
                offered += weight * (isBatched ? refused + _times.Departures(k) / rate : _times.Time);
            }

            return [lost, offered];
        }
    }

    private sealed class Total(Counts experiment) : PathTotal(experiment)
    {
        /// <summary>Blocking sorts first, and has two columns.</summary>
        private readonly int _blocking = experiment.Queries.Count(query => query.Metric == Metric.Blocking);

        protected override Estimate Measure(int index, Query query, double confidence)
        {
            int column = 1 + index + Math.Min(index, _blocking);
            double[] y = Column(column), n = Column(index < _blocking ? column + 1 : 0);
            return query.Metric == Metric.JobsSecondMoment
                ? Mean(query, y, n, double.PositiveInfinity, confidence)
                : Probability(
                    query, y, n, index < _blocking && !Plan.IsPoisson ? Vectors.Sum(n) : double.PositiveInfinity, confidence);
        }
    }
}
