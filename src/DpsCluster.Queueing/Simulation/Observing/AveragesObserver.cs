using System.Collections.Immutable;

namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>The observer of an <see cref="AveragesExperiment"/>.</summary>
internal sealed class AveragesObserver : Observer
{
    private readonly QueueModel _model;
    private readonly ImmutableArray<Query> _queries;
    private readonly ClassRecord[] _records;
    private readonly bool[] _comesInBatches;

    /// <summary>A joint count is known by Σ n_k · code_k, with random 64-bit codes, which a change updates at once.</summary>
    private readonly long[] _codes;
    private readonly Dictionary<long, int> _jointSlots = [];
    private readonly double[] _jointTimes;
    private long _state;

    /// <summary>The block's length, and the integral over it of the chance of refusal.</summary>
    private double _time, _refusedTime;

    public AveragesObserver(QueueModel model, ImmutableArray<Query> queries, QueuePath path)
        : base(path)
    {
        (_model, _queries) = (model, queries);
        var classes = Enumerable.Range(0, model.Classes.Length);
        var tails = queries.Where(query => query.Metric == Metric.SojournTail).ToLookup(query => query.Class, query => query.At);
        _records = [.. classes.Select(k => new ClassRecord([.. tails[k].Distinct().Order()]))];
        var batches = model is DpsModel dps ? ArrivalStream.Of(dps).Where(stream => !stream.IsSingle && stream.Rate > 0) : [];
        var batched = batches.SelectMany(stream => stream.Classes).ToHashSet();
        _comesInBatches = [.. classes.Select(batched.Contains)];
        _codes = [.. classes.Select(k => (long)(ulong)new Fingerprint().Add(k).Value)];
        foreach (var query in queries.Where(query => query.Metric == Metric.JointPmf))
        {
            _jointSlots.TryAdd(Encode(query.Counts.AsSpan()), _jointSlots.Count);
        }

        _jointTimes = new double[_jointSlots.Count];
    }

    public override void Open()
    {
        foreach (var record in _records)
        {
            record.Open(Path.Now);
        }

        Array.Clear(_jointTimes);
        (_time, _refusedTime, _state) = (0, 0, Encode(Path.Counts));
    }

    public override double Step(double most)
    {
        long state = _state;
        double refusal = Path.Refusal, time = Path.Step(most);
        _time += time;
        _refusedTime += refusal * time;
        if (_jointTimes.Length > 0 && _jointSlots.TryGetValue(state, out int slot))
        {
            _jointTimes[slot] += time;
        }

        return time;
    }

    public override void Close()
    {
        for (int k = 0; k < _records.Length; k++)
        {
            _records[k].Held(Path.Counts[k], Path.Now);
        }
    }

    public override void Changing(int jobClass, int change)
    {
        _records[jobClass].Held(Path.Counts[jobClass], Path.Now);
        _state += change * _codes[jobClass];
    }

    public override void Left(int jobClass, double sojourn) => _records[jobClass].Left(sojourn);

    public override void Lost(int jobClass, int jobs) => _records[jobClass].Lost += jobs;

    public override (double Numerator, double Denominator) Read(int query)
    {
        var asked = _queries[query];
        if (asked.Metric == Metric.JointPmf)
        {
            return (_jointTimes[_jointSlots[Encode(asked.Counts.AsSpan())]], _time);
        }

        if (!asked.IsOverall)
        {
            return Read(asked, asked.Class);
        }

        double numerator = 0, denominator = 0;
        for (int k = 0; k < _records.Length; k++)
        {
            (double above, double below) = Read(asked, k);
            double weight = asked.Metric == Metric.Blocking ? _model.Classes[k].Rate : 1;
            (numerator, denominator) = (numerator + weight * above, denominator + weight * below);
        }

        return (numerator, asked.Metric == Metric.MeanJobs ? _time : denominator);
    }

    private (double, double) Read(Query query, int k)
    {
        var record = _records[k];
        return query.Metric switch
        {
            Metric.MeanJobs => (record.Integral(1), _time),
            Metric.JobsSecondMoment => (record.Integral(2), _time),
            Metric.JobsTail => (record.Integral(0, from: query.At + 1), _time),
            Metric.JobsPmf when query.At > 0 => (record.Integral(0, query.At, query.At), _time),
            Metric.JobsPmf => (_time - record.Integral(0) is var absent && absent > Rounding * _time ? absent : 0, _time),
            Metric.MeanSojourn => (record.Sojourns, record.Departures),
            Metric.FlowThroughput => (_model.Classes[k].Size.Mean * record.Departures, record.Sojourns),
            Metric.SojournTail => (record.Beyond(query.At), record.Departures),
            _ => Blocking(k),
        };
    }

    /// <summary>
    /// Poisson arrivals see time averages. Jobs lost from batches that found some room count for 1/λ_k of time each.
    /// </summary>
    private (double, double) Blocking(int k)
    {
        if (!_comesInBatches[k])
        {
            return (_model is EagerTolerantModel && k == EagerTolerantModel.TolerantIndex ? 0 : _refusedTime, _time);
        }

        double rate = _model.Classes[k].Rate, lost = _refusedTime + _records[k].Lost / rate;
        return (lost, lost + _records[k].Departures / rate);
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
