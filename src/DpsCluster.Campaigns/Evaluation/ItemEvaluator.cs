using System.Diagnostics;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Carries out work items. One thread's own.</summary>
internal sealed class ItemEvaluator(Campaign campaign)
{
    /// <summary>A range that proves far slower than expected is cut short, so that other workers can share the rest.</summary>
    private const int MostMilliseconds = 400, MostBytes = 1 << 20;

    /// <summary>It is also cut short at this many open points, each of which the aggregator must hold.</summary>
    private const int MostOpen = 32;

    private readonly PointEvaluator _evaluator = new(campaign);
    private readonly BlockWriter _writer = new(campaign);
    private readonly Judge _judge = new(campaign, campaign.Threshold);

    /// <summary>
    /// Whether no other thread is computing. Only then is a lack of memory a point's own fault; otherwise it is thrown, for
    /// the caller to try again alone.
    /// </summary>
    public bool IsAlone { get; set; } = true;

    public RoundLimits RoundLimits { get; init; } = RoundLimits.Usual;

    /// <summary>The note on a point that threw.</summary>
    public static string Describe(Exception fault) =>
        fault is EvaluationFailedException ? fault.Message : $"{fault.GetType().Name}: {fault.Message}";

    /// <summary>The result that fails a slice, an evaluation or a range of one point, without computing it.</summary>
    public static WorkResult Failure(Campaign campaign, WorkItem item, string reason)
    {
        if (item.Range is not { } range)
        {
            return new WorkResult { Failure = reason };
        }

        var point = new PointResult(campaign);
        var writer = new BlockWriter(campaign).Start(range.First);
        return new WorkResult { Block = (point.MoveTo(range.First) ? writer.AddFailed(point, reason) : writer).Finish(1) };
    }

    /// <summary>A point that throws fails alone.</summary>
    public WorkResult Evaluate(WorkItem item, CancellationToken cancel)
    {
        long started = Stopwatch.GetTimestamp();
        var result = item.Range is { } range ? new WorkResult { Block = Evaluate(range, cancel) } : Run(item, cancel);
        result.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return result;
    }

    private bool IsOwnFault(Exception fault, CancellationToken cancel) =>
        !cancel.IsCancellationRequested && (IsAlone || fault is not OutOfMemoryException);

    private PointBlock Evaluate(PointRange range, CancellationToken cancel)
    {
        var stored = range.Known ?? new PointBlock();
        var slices = Slice.ByKey(stored.Slices);
        using var known = BlockReader.Read(stored, new PointResult(campaign), locate: false).GetEnumerator();
        bool anyKnown = known.MoveNext();
        long deadline = Environment.TickCount64 + MostMilliseconds, count = 0;
        _writer.Start(range.First);
        do
        {
            cancel.ThrowIfCancellationRequested();
            long point = range.First + count++;
            if (_evaluator.Point.MoveTo(point))
            {
                bool isKnown = anyKnown && known.Current.Point == point;
                AddPoint(range, isKnown ? known.Current : null, slices, cancel);
                anyKnown = isKnown ? known.MoveNext() : anyKnown;
            }
        }
        while (count < range.Count && _writer.Bytes < MostBytes && _writer.Open < MostOpen && Environment.TickCount64 < deadline);
        return _writer.Finish(count);
    }

    private void AddPoint(PointRange range, PointResult? known, Dictionary<UInt128, Slice> stored, CancellationToken cancel)
    {
        bool searches = campaign.Search is not null && (known is null || known.Search.Status == Status.Failed);
        if (searches && range.Reopened)
        {
            // The aggregator has its stored rounds.
            AddPaused(new PausedSearch(), []);
            return;
        }

        var round = searches ? new RoundEvaluator(_evaluator.Point, range.Round ?? new SearchRound(), RoundLimits) : null;
        PointSimulation? simulation;
        bool computed;
        try
        {
            simulation = _evaluator.Evaluate(known, cancel, round);
            computed = (simulation is not null && SimulateInline(simulation, stored, cancel)) | _evaluator.Computed;
        }
        catch (SearchPausedException)
        {
            var (paused, slices) = round!.Report();
            AddPaused(paused, slices);
            return;
        }
        catch (Exception fault) when (IsOwnFault(fault, cancel))
        {
            _writer.AddFailed(_evaluator.Point, Describe(fault));
            return;
        }

        if (simulation is { IsSettled: false })
        {
            _writer.AddOpen(_evaluator.Point, computed);
        }
        else
        {
            _writer.AddSettled(_evaluator.Point, computed);
        }
    }

    private void AddPaused(PausedSearch search, List<Slice> slices)
    {
        var point = _evaluator.Point;
        point.Search = new SearchOutcome(Status.Failed, null);
        point.Mark(Status.Failed, null);
        slices.ForEach(_writer.AddSlice);
        _writer.AddOpen(point, computed: true, search);
    }

    /// <summary>Takes each run through its first, short slices. True if any had to be run.</summary>
    private bool SimulateInline(PointSimulation simulation, Dictionary<UInt128, Slice> stored, CancellationToken cancel)
    {
        bool ran = false;
        foreach (var run in simulation.Runs)
        {
            while (simulation.NeedsMore(run) && SimulationRuns.RunsInline(run))
            {
                if (!stored.TryGetValue(simulation.NextKey(run), out var slice))
                {
                    slice = simulation.RunNext(run, cancel);
                    _writer.AddSlice(slice);
                    ran = true;
                }

                simulation.Add(run, slice);
            }
        }

        return ran;
    }

    private WorkResult Run(WorkItem item, CancellationToken cancel)
    {
        try
        {
            if (item.Slice is not { } order)
            {
                return new WorkResult { Slice = EvaluationTask.Of(campaign, item.Evaluation).Begin(item.Evaluation.Key, cancel) };
            }

            var experiment = SimulationOf(order).Runs[order.Experiment].Experiment;
            return new WorkResult { Slice = Slice.Run(experiment, campaign.Seed, order.Number, order.Jobs, cancel) };
        }
        catch (Exception fault) when (IsOwnFault(fault, cancel))
        {
            return new WorkResult { Failure = Describe(fault) };
        }
    }

    private SimulationRuns SimulationOf(SliceOrder order)
    {
        if (order.Evaluation is { } evaluation)
        {
            return EvaluationTask.Of(campaign, evaluation).Plan();
        }

        var point = _evaluator.Point;
        point.MoveTo(order.Point);
        order.Searched.ToArray().CopyTo(point.Searched);
        return PointSimulation.At(point, _judge);
    }
}
