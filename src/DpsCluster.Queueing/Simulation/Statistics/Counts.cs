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
        private readonly ClassRecord[] _records;
        private readonly int[] _counts;
        private readonly bool _asksBlocking;

        /// <summary>A joint count is known by Σ n_k · code_k, with random 64-bit codes, which a change updates at once.</summary>
        private readonly long[] _codes;
        private readonly Dictionary<long, int> _jointSlots = [];
        private readonly double[] _jointTimes;

        /// <summary>The group's length so far, and the integral over it of the probability of refusal.</summary>
        private double _time, _refusedTime;
        private long _state;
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
            _records = [.. _counts.Select(_ => new ClassRecord())];
            _codes = [.. _counts.Select((_, k) => (long)(ulong)new Fingerprint().Add(k).Value)];
            foreach (var query in queries.Where(query => query.Metric == Metric.JointPmf))
            {
                _jointSlots.TryAdd(Encode(query.Counts.AsSpan()), _jointSlots.Count);
            }

            (_jointTimes, _state) = (new double[_jointSlots.Count], Encode(_counts));
            _asksBlocking = queries.Any(query => query.Metric == Metric.Blocking);
        }

        public override void EndGroup(List<double> tally)
        {
            for (int k = 0; k < _counts.Length; k++)
            {
                _records[k].Hold(_counts[k], _time);
            }

            tally.Add(_time);
            foreach (var query in _queries)
            {
                tally.AddRange(query.Metric == Metric.Blocking ? Blocking(query) : [Integral(query)]);
            }

            Array.ForEach(_records, record => record.Clear());
            Array.Clear(_jointTimes);
            Array.Clear(Path.Log.Lost);
            (_time, _refusedTime) = (0, 0);
        }

        [MethodImpl(Compile.Hot)]
        protected override void Observe(EventLog log)
        {
            foreach (var (after, k, step) in log.Changes)
            {
                _time += after;
                _refusedTime += _asksBlocking ? after * _plan.Refusal(_counts, _present) : 0;
                if (_jointTimes.Length > 0 && _jointSlots.TryGetValue(_state, out int slot))
                {
                    _jointTimes[slot] += after;
                }

                _records[k].Hold(_counts[k], _time);
                _records[k].Departures += step >>> 31;
                _counts[k] += step;
                _present += step;
                _state += step * _codes[k];
            }
        }

        private double Integral(Query query) => query.Metric switch
        {
            Metric.JointPmf => _jointTimes[_jointSlots[Encode(query.Counts.AsSpan())]],
            Metric.JobsPmf => _records[query.Class].Integral(query.At, query.At),
            Metric.JobsTail => _records[query.Class].Integral(query.At + 1, int.MaxValue),
            _ => _records[query.Class].Integral(1, int.MaxValue, ofSquare: true),
        };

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
                    (lost, offered) = (lost + Path.Log.Lost[k], offered + Path.Log.Lost[k] + _records[k].Departures);
                    continue;
                }

                bool isBatched = !_plan.Offered.HasSingleArrivals && rate > 0;
                double refused = !_plan.CanRefuse(k) ? 0 : _refusedTime + (isBatched ? Path.Log.Lost[k] / rate : 0);
                lost += weight * refused;
                offered += weight * (isBatched ? refused + _records[k].Departures / rate : _time);
            }

            return [lost, offered];
        }

        private long Encode(ReadOnlySpan<int> counts)
        {
            long state = 0;
            for (int k = 0; k < counts.Length; k++)
            {
                state += counts[k] * _codes[k];
            }

            return state;
        }
    }

    /// <summary>The time that one class spent at each count in one group.</summary>
    private sealed class ClassRecord
    {
        public long Departures;
        private double[] _timeAt = new double[32];
        private int _greatest;
        private double _lastChange;

        /// <summary>Books the time since the last change to the count that held during it.</summary>
        [MethodImpl(Compile.Inline)]
        public void Hold(int count, double now)
        {
            if (count >= _timeAt.Length)
            {
                Array.Resize(ref _timeAt, 2 * count);
            }

            _timeAt[count] += now - _lastChange;
            (_greatest, _lastChange) = (Math.Max(_greatest, count), now);
        }

        /// <summary>The time at which the count is within a range, or the integral of its square over that time.</summary>
        public double Integral(double from, double to, bool ofSquare = false)
        {
            double sum = 0;
            for (double count = from; count <= Math.Min(to, _greatest); count++)
            {
                sum += _timeAt[(int)count] * (ofSquare ? count * count : 1);
            }

            return sum;
        }

        public void Clear()
        {
            Array.Clear(_timeAt, 0, _greatest + 1);
            (_greatest, _lastChange, Departures) = (0, 0, 0);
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
