using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>
/// A search between its rounds. It gathers the evaluations that the last round asked for, from the store or from workers, and
/// then orders the next round with all that are known. See <see cref="RoundEvaluator"/> for the worker's side.
/// </summary>
/// <param name="findStored">The slice of a key, if an earlier run stored it.</param>
internal sealed class OpenSearch(PointResult point, Func<UInt128, Slice?> findStored)
{
    private const int SlicesPerCore = 4;

    private readonly OrderedDictionary<UInt128, Evaluation> _known = [];

    /// <summary>Evaluations made since the last round, which the next one puts in its record.</summary>
    private readonly List<Evaluation> _fresh = [];

    /// <summary>Evaluations not yet begun, each with what is at hand of it.</summary>
    private readonly Queue<(EvaluationOrder Order, Slice? Start)> _waiting = [];
    private readonly Dictionary<UInt128, Running> _running = [];
    private int _rounds, _expected, _cores = 1;

    /// <summary>The <see cref="Share"/> for which slices have been ordered.</summary>
    private int _share;
    private double _knownSeconds, _progress;

    /// <summary>From 0 to 1. It stands still, rather than go back, when the forecast grows.</summary>
    public double Progress
    {
        get
        {
            double spent = SecondsSpent;
            return _progress = spent > 0 ? Math.Max(_progress, spent / (spent + SecondsLeft)) : _progress;
        }
    }

    /// <summary>A long simulation forecasts itself. Any other evaluation is taken to cost the mean.</summary>
    public double SecondsLeft => Simulations.Sum(simulation => simulation.NominalSecondsLeft)
        + MeanSeconds * (_running.Count - Simulations.Count() + _waiting.Count + _expected);

    private double SecondsSpent => _knownSeconds + Simulations.Sum(simulation => simulation.NominalSeconds);

    private double MeanSeconds => (SecondsSpent + Simulations.Sum(simulation => simulation.NominalSecondsLeft))
        / Math.Max(1, _known.Count + _fresh.Count + Simulations.Count());

    /// <summary>The long simulations under way that have a slice to be forecast by.</summary>
    private IEnumerable<TrialSimulation> Simulations =>
        _running.Values.Select(one => one.Simulation).OfType<TrialSimulation>().Where(one => one.NominalSeconds > 0);

    /// <summary>The cores for each evaluation that is still to be made.</summary>
    private int Share => (_cores - 1) / (_running.Count + _waiting.Count) + 1;

    public bool Wants(EvaluationOrder order) => _running.ContainsKey(order.Key);

    public SharedSimulation? SimulationOf(EvaluationOrder order) => _running.GetValueOrDefault(order.Key)?.Shared;

    /// <summary>Takes the end of a round, and the records of any further rounds that an earlier run stored.</summary>
    /// <param name="fresh">The slices of the round's block.</param>
    public void Open(PausedSearch paused, Dictionary<UInt128, Slice> fresh)
    {
        _fresh.ForEach(evaluation => _known.TryAdd(evaluation.Key, evaluation));
        _fresh.Clear();
        _share = 1;
        for (; Find(RoundEvaluator.RecordKey(point, _rounds)) is { } record; _rounds++)
        {
            foreach (var evaluation in record.Evaluations)
            {
                _known.TryAdd(evaluation.Key, evaluation);
            }
        }

        (_expected, _knownSeconds) = (paused.Expected, _known.Values.Sum(evaluation => evaluation.Seconds));
        foreach (var order in paused.Wanted.Where(order => !_known.ContainsKey(order.Key)))
        {
            _waiting.Enqueue((order, Find(order.Key)));
        }

        Slice? Find(UInt128 key) => fresh.GetValueOrDefault(key) ?? findStored(key);
    }

    /// <summary>Takes the result of an evaluation's first item, or of one of its slices.</summary>
    public void Add(WorkItem item, WorkResult result, NextSteps steps)
    {
        var running = _running[(item.Evaluation ?? item.Slice.Evaluation).Key];
        if (item.Slice is { } order)
        {
            running.Shared!.Add(order, result);
            Advance(running, steps);
        }
        else if (result.Slice is { } start)
        {
            Begin(running, start, steps);
        }
        else
        {
            Finish(running, Evaluation.Failed(running.Order.Key, result.Failure), steps);
        }
    }

    /// <summary>Keeps enough evaluations going to fill some cores, and orders the next round once all are done.</summary>
    public void Advance(int cores, NextSteps steps)
    {
        _cores = cores;
        while (_running.Count < 2 * cores && _waiting.TryDequeue(out var next))
        {
            var running = _running[next.Order.Key] = new Running(next.Order);
            if (next.Start is null)
            {
                steps.Orders.Add(new WorkItem { Evaluation = next.Order });
            }
            else
            {
                Begin(running, next.Start, steps);
            }
        }

        if (_running.Count > 0 && Share > _share)
        {
            _share = Share;
            _running.Values.ToList().ForEach(running => FillIdleCores(running, steps));
        }

        if (_running.Count + _waiting.Count == 0)
        {
            var round = new SearchRound { Number = _rounds, Cores = cores, Known = { _known.Values }, Fresh = { _fresh } };
            steps.Orders.Add(new WorkItem { Range = new PointRange { First = point.Point, Count = 1, Round = round } });
        }
    }

    /// <summary>Where simulations have been long, cores need not wait for the first slices to show that another is.</summary>
    private void FillIdleCores(Running running, NextSteps steps)
    {
        if (running.HasBegun)
        {
            Advance(running, steps);
        }
        else if (running.Order.Method == Methods.Simulation.Name && MeanSeconds > SimulationRuns.InlineSeconds)
        {
            SharedOf(running).OrderBeyondInline(SlicesPerCore * (Share - 1), steps);
        }
    }

    /// <param name="start">The whole evaluation, or the first slices of a long simulation.</param>
    private void Begin(Running running, Slice start, NextSteps steps)
    {
        if (start.Evaluations is [var whole])
        {
            Finish(running, whole, steps);
            return;
        }

        running.HasBegun = true;
        Advance(running, steps, Slice.ByKey(start.First));
    }

    private SharedSimulation SharedOf(Running running)
    {
        running.Simulation ??= EvaluationTask.Of(point.Campaign, running.Order).Plan();
        return running.Shared ??= new SharedSimulation(
            running.Simulation, new SliceOrder { Point = point.Point, Evaluation = running.Order }, findStored);
    }

    private void Advance(Running running, NextSteps steps, Dictionary<UInt128, Slice>? first = null)
    {
        var shared = SharedOf(running);
        shared.Advance(least: Share, most: SlicesPerCore * Share, steps, first);
        if (shared.HasEnded)
        {
            var (key, simulation) = (running.Order.Key, running.Simulation!);
            var evaluation = shared.Failure is { } failure
                ? Evaluation.Failed(key, failure)
                : Evaluation.Of(key, simulation.Readings, simulation.NominalSeconds);
            Finish(running, evaluation, steps);
        }
    }

    private void Finish(Running running, Evaluation evaluation, NextSteps steps)
    {
        running.Shared?.End(steps);
        _running.Remove(running.Order.Key);
        _fresh.Add(evaluation);
        _knownSeconds += evaluation.Seconds;
    }

    /// <summary>An evaluation under way. It has a simulation once slices of it are shared out.</summary>
    private sealed record Running(EvaluationOrder Order)
    {
        /// <summary>Whether its first slices are in.</summary>
        public bool HasBegun { get; set; }

        public TrialSimulation? Simulation { get; set; }

        public SharedSimulation? Shared { get; set; }
    }
}
