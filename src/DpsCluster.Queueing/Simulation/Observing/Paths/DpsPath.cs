namespace DpsCluster.Queueing.Simulation.Observing;

/// <summary>A DPS queue in virtual time, which runs at 1/Σ g_j n_j: a job leaves size/weight after it came.</summary>
internal sealed class DpsPath : QueuePath
{
    private readonly FinishHeap _heap = new();
    private readonly ArrivalStream[] _streams;
    private readonly AliasTable _anyStream;
    private readonly AliasTable?[] _streamOfClass;
    private readonly double[] _weights, _inverseWeights;

    /// <summary>For each class, the virtual time past which the clock would swallow digits of its sizes.</summary>
    private readonly double[] _latestClock;

    /// <summary>The jobs of the arriving batch that are not yet admitted, in the order of its stream's classes.</summary>
    private readonly int[] _waiting;
    private readonly double _meanGap;
    private readonly int _limit;
    private double _virtualTime, _totalWeight, _untilArrival, _taggedSince;
    private int _taggedClass;

    public DpsPath(DpsModel model, Draws draws)
        : base(model.Classes.Length, draws)
    {
        _streams = ArrivalStream.Of(model);
        _anyStream = new AliasTable(Array.ConvertAll(_streams, stream => stream.Rate));
        _streamOfClass = new AliasTable?[model.Classes.Length];
        _weights = [.. model.Classes.Select(jobClass => jobClass.Weight)];
        _inverseWeights = Array.ConvertAll(_weights, weight => 1 / weight);
        _latestClock = [.. model.Classes.Select(jobClass => 1e5 * jobClass.Size.Mean / jobClass.Weight)];
        _waiting = new int[model.Classes.Length];
        _meanGap = 1 / _streams.Sum(stream => stream.Rate);
        _limit = model.Limit ?? int.MaxValue;
        _untilArrival = draws.Exponential() * _meanGap;
    }

    public override double Refusal => IsShut ? 1 : 0;

    public override bool IsShut => Present >= _limit;

    public override double Step(double most)
    {
        if (Present == 0)
        {
            (Now, _virtualTime, _totalWeight) = (0, 0, 0);
            return WaitForArrival(most);
        }

        double untilDeparture = double.MaxNative(0, _heap.NextFinish - _virtualTime) * _totalWeight;
        double untilOther = IsShut ? most : double.MinNative(most, _untilArrival);
        if (untilDeparture > untilOther)
        {
            Now += untilOther;
            _virtualTime += untilOther / _totalWeight;
            return IsShut ? most : WaitForArrival(most);
        }

        _untilArrival -= IsShut ? 0 : untilDeparture;
        Now += untilDeparture;
        Depart();
        return untilDeparture;
    }

    public override void Clear()
    {
        base.Clear();
        _heap.Clear();
        (_virtualTime, _totalWeight, _untilArrival) = (0, 0, Draws.Exponential() * _meanGap);
    }

    public override void Place(int jobClass, double size)
    {
        if (_virtualTime > _latestClock[jobClass])
        {
            _heap.SetBack(_virtualTime);
            (_taggedSince, _virtualTime) = (_taggedSince - _virtualTime, 0);
        }

        _heap.Push(Enter(jobClass, _virtualTime + size * _inverseWeights[jobClass]));
        _totalWeight += _weights[jobClass];
    }

    public override double Branch(QueuePath trunk, int taggedClass)
    {
        var original = (DpsPath)trunk;
        CopyCounts(trunk);
        _heap.CopyFrom(original._heap, original._virtualTime);
        (_virtualTime, _totalWeight, _taggedClass) = (0, Present == 0 ? 0 : original._totalWeight, taggedClass);
        (_untilArrival, _taggedSince) = (Draws.Exponential() * _meanGap, 0);

        // A job's batch is biased by size: a kind of joint batch is drawn so, and a batch from a law is weighted so.
        var stream = _streams[(_streamOfClass[taggedClass] ??= StreamsOf(taggedClass)).Pick(Draws.Uniform())];
        int jobs = DrawBatch(stream);
        double weight = (stream.Law is { } law ? jobs / law.Mean : 1) * Math.Min(1, (double)(_limit - Present) / jobs);
        _waiting[Array.IndexOf(stream.Classes, taggedClass)]--;
        Place(taggedClass, double.PositiveInfinity);
        AdmitBatch(stream, jobs - 1);
        return weight;
    }

    public override double UntilServed(double size) =>
        Math.Max(0, _taggedSince + size * _inverseWeights[_taggedClass] - _virtualTime) * _totalWeight;

    private AliasTable StreamsOf(int jobClass) =>
        new(Array.ConvertAll(_streams, stream => (stream.Rate > 0 ? stream.Rate : 1) * stream.JobsOf(jobClass)));

    private double WaitForArrival(double most)
    {
        double wait = _untilArrival;
        if (wait > most)
        {
            _untilArrival -= most;
            return most;
        }

        var stream = _streams[_anyStream.Pick(Draws.Uniform())];
        if (stream.IsSingle)
        {
            Place(stream.Classes[0], Draws.Size(stream.Classes[0]));
        }
        else
        {
            AdmitBatch(stream, DrawBatch(stream));
        }

        _untilArrival = Draws.Exponential() * _meanGap;
        return wait;
    }

    private int DrawBatch(ArrivalStream stream)
    {
        if (stream.Law is { } law)
        {
            return _waiting[0] = law.Draw(ref Draws.Scalar);
        }

        int jobs = 0;
        for (int i = 0; i < stream.Jobs.Length; i++)
        {
            jobs += _waiting[i] = stream.Jobs[i];
        }

        return jobs;
    }

    private void AdmitBatch(ArrivalStream stream, int jobs)
    {
        // Selection sampling (Knuth's algorithm S) admits each subset that fits with the same chance.
        for (int i = 0; i < stream.Classes.Length; i++)
        {
            int jobClass = stream.Classes[i], lost = _waiting[i];
            for (int left = lost; left > 0 && !IsShut; left--, jobs--)
            {
                int room = _limit - Present;
                if (jobs <= room || stream.Classes.Length == 1 || Draws.Uniform() * jobs < room)
                {
                    Place(jobClass, Draws.Size(jobClass));
                    lost--;
                }
            }

            if (lost > 0 && Watched)
            {
                Observer!.Lost(jobClass, lost);
            }
        }
    }

    private void Depart()
    {
        var job = _heap.Pop();
        _virtualTime = job.Finish;
        Leave(job);
        _totalWeight -= _weights[job.Class];

        // What a far heavier job leaves behind is mostly rounding error.
        if (_totalWeight < 1e-3 * _weights[job.Class] && Present > 0)
        {
            _totalWeight = 0;
            for (int k = 0; k < _weights.Length; k++)
            {
                _totalWeight += Counts[k] * _weights[k];
            }
        }
    }
}
