using System.Diagnostics;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Ends a round of a search. It never leaves the thread that evaluates the point.</summary>
internal sealed class SearchPausedException : Exception;

/// <summary>
/// Supplies a search's evaluations for one round. A search is a function of its evaluations alone, so each round replays it
/// from its start over those that are known. It then computes more, until they are worth storing or sharing out, and pauses.
/// The clock decides who computes an evaluation and when, but never its answers. A cheap search ends in its first round.
/// </summary>
internal sealed class RoundEvaluator
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly PointResult _point;
    private readonly SearchRound _round;
    private readonly RoundLimits _limits;
    private readonly Dictionary<UInt128, Evaluation> _known = [];
    private readonly List<Evaluation> _unrecorded;
    private readonly OrderedDictionary<UInt128, EvaluationOrder> _wanted = [];
    private readonly List<Slice> _begun = [];

    /// <summary>What an evaluation by each method has lately cost, as a moving average.</summary>
    private readonly Dictionary<Method, double> _costs = [];
    private double _computedSeconds;

    public RoundEvaluator(PointResult point, SearchRound round, RoundLimits limits)
    {
        (_point, _round, _limits) = (point, round, limits);
        _unrecorded = [.. round.Fresh.Where(evaluation => evaluation.Failure.Length == 0)];
        foreach (var evaluation in round.Known.Concat(round.Fresh))
        {
            _known.TryAdd(evaluation.Key, evaluation);
        }
    }

    /// <summary>Whether the round has paused for an evaluation that others will make, and so looks ahead for more.</summary>
    public bool IsWaiting => _wanted.Count > 0;

    /// <summary>The cores that the evaluations wanted so far would leave idle.</summary>
    public int IdleCores => _round.Cores - _wanted.Count;

    /// <summary>A forecast of the evaluations that the search needs beyond those wanted.</summary>
    public int Expected { get; set; }

    /// <summary>
    /// The key of the slice that records a round's evaluations. Rounds are numbered from 0, so a later run can find them all.
    /// </summary>
    public static UInt128 RecordKey(PointResult point, int round) => new Fingerprint().Add("round").Add(round)
        .AddKey(point.Campaign.Search!.Identify(point.Campaign, point.Coordinates, byFirst: false)).Value;

    /// <exception cref="SearchPausedException">The answers are left to a later round.</exception>
    public Readings Evaluate(in EvaluationTask task, CancellationToken cancel)
    {
        if (_known.Count > 0 && _known.TryGetValue(task.Identify(), out var known))
        {
            Learn(task.Method, known.Seconds);
            return known.Read();
        }

        long started = Stopwatch.GetTimestamp();
        double replay = Stopwatch.GetElapsedTime(_started, started).TotalSeconds - _computedSeconds;
        double cost = _costs.GetValueOrDefault(task.Method, double.NaN);
        if (IsWaiting ? !(cost < _limits.StoredSeconds) : _round.Cores > 1 && cost > _limits.SharedSeconds(replay))
        {
            throw Want(task, []);
        }

        if (!IsWaiting && _computedSeconds > _limits.RoundSeconds(replay))
        {
            throw new SearchPausedException();
        }

        List<Slice>? ran = task.Method is Formula ? null : [];
        var readings = task.Compute(_limits.InlineSeconds(replay), ran, cancel);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Learn(task.Method, seconds);
        if (readings is null)
        {
            throw Want(task, ran!);
        }

        if (seconds >= _limits.StoredSeconds)
        {
            var evaluation = Evaluation.Of(task.Identify(), readings.Value, seconds);
            _known.Add(evaluation.Key, evaluation);
            _unrecorded.Add(evaluation);
            _computedSeconds += seconds;
        }

        return readings.Value;
    }

    /// <summary>What a paused round leaves: its request, and the slices to store with it.</summary>
    public (PausedSearch Search, List<Slice> Slices) Report()
    {
        var record = Slice.Of(RecordKey(_point, _round.Number), []);
        record.Evaluations.AddRange(_unrecorded);
        return (new PausedSearch { Wanted = { _wanted.Values }, Expected = Expected }, [record, .. _begun]);
    }

    private void Learn(Method method, double seconds) =>
        _costs[method] = _costs.TryGetValue(method, out double before) ? 0.75 * before + 0.25 * seconds : seconds;

    /// <param name="first">The slices of it that have been run.</param>
    private SearchPausedException Want(in EvaluationTask task, List<Slice> first)
    {
        var order = task.ToOrder(_point.Point);
        if (_wanted.TryAdd(order.Key, order) && first.Count > 0)
        {
            _begun.Add(Slice.Of(order.Key, []));
            _begun[^1].First.AddRange(first);
        }

        return new SearchPausedException();
    }
}
