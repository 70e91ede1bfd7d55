using System.Runtime.CompilerServices;

namespace DpsCluster.Queueing.Simulation;

/// <summary>Follows the classes' counts, and integrates over time what some queries ask about them.</summary>
internal sealed class CountTimes
{
    private readonly ClassRecord[] _records;
    private readonly int[] _counts;

    /// <summary>A joint count is known by Σ n_k · code_k, with random 64-bit codes, which a change updates at once.</summary>
    private readonly long[] _codes;
    private readonly Dictionary<long, int> _jointSlots = [];
    private readonly double[] _jointTimes;
    private long _state;

    /// <param name="counts">Those at the start. It keeps them up to date.</param>
    public CountTimes(int[] counts, IEnumerable<Query> queries)
    {
        _records = [.. (_counts = counts).Select(_ => new ClassRecord())];
        _codes = [.. counts.Select((_, k) => (long)(ulong)new Fingerprint().Add(k).Value)];
        foreach (var query in queries.Where(query => query.Metric == Metric.JointPmf))
        {
            _jointSlots.TryAdd(Encode(query.Counts.AsSpan()), _jointSlots.Count);
        }

        (_jointTimes, _state) = (new double[_jointSlots.Count], Encode(counts));
    }

    /// <summary>The time over which it has integrated.</summary>
    public double Time { get; private set; }

    public long Departures(int jobClass) => _records[jobClass].Departures;

    [MethodImpl(Compile.Inline)]
    public void Add(CountChange change)
    {
        var (after, k, step) = change;
        Time += after;
        if (_jointTimes.Length > 0 && _jointSlots.TryGetValue(_state, out int slot))
        {
            _jointTimes[slot] += after;
        }

        _records[k].Hold(_counts[k], Time);
        _records[k].Departures += step >>> 31;
        _counts[k] += step;
        _state += step * _codes[k];
    }

    /// <summary>For a count's law or second moment.</summary>
    public double Integral(Query query)
    {
        if (query.Metric == Metric.JointPmf)
        {
            return _jointTimes[_jointSlots[Encode(query.Counts.AsSpan())]];
        }

        var record = _records[query.Class];
        record.Hold(_counts[query.Class], Time);
        return query.Metric switch
        {
            Metric.JobsPmf => record.Integral(query.At, query.At),
            Metric.JobsTail => record.Integral(query.At + 1, int.MaxValue),
            _ => record.Integral(1, int.MaxValue, ofSquare: true),
        };
    }

    /// <summary>Starts all integrals afresh.</summary>
    public void Clear()
    {
        Array.ForEach(_records, record => record.Clear());
        Array.Clear(_jointTimes);
        Time = 0;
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
}
