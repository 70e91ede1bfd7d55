using System.Runtime.CompilerServices;
using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>How one method fared over some rows. Tallies add up to the same in any order.</summary>
internal sealed class MethodTally
{
    private static readonly int StatusCount = Enum.GetValues<Status>().Length, VerdictCount = Enum.GetValues<Verdict>().Length;

    private readonly long[] _statuses = new long[StatusCount], _firstPoints = new long[StatusCount];
    private readonly long[] _verdicts = new long[VerdictCount];
    private (Verdict Verdict, double Error, long Point, int Query) _worst;

    /// <summary>The rows that have a verdict.</summary>
    public long Judged => _verdicts.Sum() - RowsOf(Verdict.None);

    /// <summary>The row with the largest error, outliers before others; the earliest of equals.</summary>
    public (long Point, int Query)? Worst => _worst.Verdict == Verdict.None ? null : (_worst.Point, _worst.Query);

    /// <summary>The largest |rel_error| of an outlier, or 0.</summary>
    public double WorstOutlier => _worst.Verdict == Verdict.Yes ? _worst.Error : 0;

    public static MethodTally[] For(Campaign campaign) => [.. campaign.Methods.Select(_ => new MethodTally())];

    /// <summary>Whether a difference from the reference is an error. A simulation's noise and a bound's slack are not.</summary>
    public static bool IsError(MethodKind kind, Verdict verdict) =>
        verdict == Verdict.Yes || (verdict != Verdict.None && kind == MethodKind.Approximation);

    /// <summary>Adds a point's rows to the tallies of the campaign's methods.</summary>
    public static void Add(MethodTally[] tallies, PointResult point, Judge judge)
    {
        for (int method = 0, queries = point.QueryCount; method < tallies.Length; method++)
        {
            var (tally, kind) = (tallies[method], point.Campaign.Methods[method].Kind);
            for (int query = 0; query < queries; query++)
            {
                var status = Judge.Shown(point, point.Answers[method * queries + query]).Status;
                var judgement = judge.Of(point, method, query);
                tally.Add(point.Point, query, kind, status, judgement.Outlier, judgement.RelError);
            }
        }
    }

    public long RowsOf(Status status) => _statuses[(int)status];

    public long RowsOf(Verdict verdict) => _verdicts[(int)verdict];

    /// <summary>The first point that has a row of a status, if any has.</summary>
    public long? FirstPointOf(Status status) => RowsOf(status) > 0 ? _firstPoints[(int)status] : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long point, int query, MethodKind kind, Status status, Verdict verdict, double relError)
    {
        Count((int)status, 1, point);
        _verdicts[(int)verdict]++;
        if (IsError(kind, verdict))
        {
            Rank(verdict, Math.Abs(relError), point, query);
        }
    }

    /// <summary>Adds rows that have no verdict.</summary>
    public void Add(Status status, long rows, long firstPoint)
    {
        Count((int)status, rows, firstPoint);
        _verdicts[(int)Verdict.None] += rows;
    }

    public void Add(MethodSummary summary)
    {
        for (int status = 0; status < summary.Statuses.Count; status++)
        {
            Count(status, summary.Statuses[status], summary.FirstPoints[status]);
        }

        for (int verdict = 0; verdict < summary.Verdicts.Count; verdict++)
        {
            _verdicts[verdict] += summary.Verdicts[verdict];
        }

        Rank((Verdict)summary.WorstVerdict, summary.WorstError, summary.WorstPoint, summary.WorstQuery);
    }

    public MethodSummary ToSummary() => new()
    {
        Statuses = { _statuses },
        FirstPoints = { _firstPoints },
        Verdicts = { _verdicts },
        WorstVerdict = (int)_worst.Verdict,
        WorstError = _worst.Error,
        WorstPoint = _worst.Point,
        WorstQuery = _worst.Query,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(int status, long rows, long firstPoint)
    {
        if (rows > 0 && (_statuses[status] == 0 || firstPoint < _firstPoints[status]))
        {
            _firstPoints[status] = firstPoint;
        }

        _statuses[status] += rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rank(Verdict verdict, double error, long point, int query)
    {
        bool isWorse = verdict != _worst.Verdict ? verdict > _worst.Verdict
            : error != _worst.Error ? error > _worst.Error
            : point < _worst.Point;
        if (isWorse)
        {
            _worst = (verdict, error, point, query);
        }
    }
}
