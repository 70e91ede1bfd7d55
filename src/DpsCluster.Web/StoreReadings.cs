using System.Diagnostics;
using DpsCluster.Actors;
using DpsCluster.Campaigns;
using DpsCluster.Reports.Html;

namespace DpsCluster.Web;

/// <param name="Trouble">Why the store cannot be read, in which case there are no campaigns.</param>
internal sealed record StatusReading(List<CampaignStatus> Campaigns, string? Trouble);

/// <summary>The data of a campaign's charts and tables, as the page reads it.</summary>
/// <param name="Of">The status that it is at least as new as.</param>
/// <param name="Json">Null if there was trouble, or if it was given up.</param>
/// <param name="Rest">For how many seconds a running campaign is not read again.</param>
internal sealed record ChartReading(CampaignStatus Of, byte[]? Json, string? Trouble, double Rest)
{
    private readonly long _made = Stopwatch.GetTimestamp();

    public bool IsRested => Stopwatch.GetElapsedTime(_made).TotalSeconds > Rest;

    public bool Covers(CampaignStatus now) =>
        (Of.Revision, Of.Started, Of.State) == (now.Revision, now.Started, now.State)
        && (Of.Totals.Done, Of.Totals.Failed) == (now.Totals.Done, now.Totals.Failed);
}

/// <summary>Reads a store once for all visitors, and only when one asks, so that their number costs little.</summary>
/// <param name="inRun">Whether this process runs a campaign. If not, it lets go of the store between readings.</param>
internal sealed class StoreReadings(Store store, bool inRun) : IDisposable
{
    /// <summary>Between two passes for charts, a run gets this many times as long to itself as one takes.</summary>
    private const int RestPerPass = 30, MostChartsKept = 8;

    private static readonly TimeSpan StatusLife = TimeSpan.FromMilliseconds(400);

    private readonly StoreFollower _follower = new(store);
    private readonly CancellationTokenSource _closed = new();
    private readonly Lock _lock = new();
    private readonly OrderedDictionary<string, Task<ChartReading>> _charts = [];
    private Task<StatusReading> _status = Task.FromResult(new StatusReading([], null));
    private CancellationTokenSource _outdated = new();
    private long _statusBegun;
    private ResultSet? _finished;

    /// <summary>
    /// Has the code of the charts compiled on no results. A run that is starting leaves cores idle, and one that has ended would
    /// have to wait for it.
    /// </summary>
    public static void WarmUp(Campaign campaign)
    {
        var nothing = new ResultSet(campaign, ToolBuild.Version, new Ledger(campaign.Grid.Count, null), _ => new PointBlock());
        new PageData(new Digest(nothing, quick: true, CancellationToken.None)).Write(Stream.Null);
    }

    /// <summary>Gives up the charts in the making: the next status and charts are read from here on.</summary>
    /// <param name="results">Those of this process's run, if it has finished, which saves reading them again.</param>
    public void Expire(ResultSet? results)
    {
        lock (_lock)
        {
            (_statusBegun, _finished) = (0, results);
            _charts.Clear();
            _outdated.Cancel();
            _outdated = new CancellationTokenSource();
        }
    }

    public Task<StatusReading> StatusAsync()
    {
        lock (_lock)
        {
            if (_statusBegun == 0 || (_status.IsCompleted && Stopwatch.GetElapsedTime(_statusBegun) > StatusLife))
            {
                _statusBegun = Stopwatch.GetTimestamp();
                _status = _status.ContinueWith(_ => ReadStatus(), TaskScheduler.Default);
            }

            return _status;
        }
    }

    /// <summary>The campaign's latest charts, or those in the making. They may lag behind its status.</summary>
    public Task<ChartReading> ChartsAsync(CampaignStatus status)
    {
        lock (_lock)
        {
            if (!_charts.Remove(status.Name, out var charts) || (charts.IsCompleted && IsDue(charts.Result, status)))
            {
                double lastRest = charts?.Result.Rest ?? 0;
                var cancel = _outdated.Token;
                charts = Task.Run(() => ReadCharts(status, lastRest, cancel), CancellationToken.None);
            }

            _charts.Add(status.Name, charts);
            if (_charts.Count > MostChartsKept)
            {
                _charts.RemoveAt(0);
            }

            return charts;
        }
    }

    public void Dispose()
    {
        _closed.Cancel();
        _outdated.Cancel();
    }

    private static bool IsDue(ChartReading last, CampaignStatus now) =>
        last.Covers(now) ? last.IsRested && last.Trouble is not null : last.IsRested || now.State != CampaignStatus.Running;

    private StatusReading ReadStatus()
    {
        var (campaigns, trouble) = Try(() => _follower.ReadAll(_closed.Token), _closed.Token);
        return new StatusReading(campaigns ?? [], trouble);
    }

    private ChartReading ReadCharts(CampaignStatus status, double lastRest, CancellationToken cancel)
    {
        long begun = Stopwatch.GetTimestamp();
        var (json, trouble) = Try(() =>
        {
            using var bytes = new MemoryStream();
            var results = _finished?.Campaign.Name == status.Name ? _finished : StoredCampaign.Find(store, status.Name).Results();
            new PageData(new Digest(results, quick: inRun || status.State == CampaignStatus.Running, cancel)).Write(bytes);
            return bytes.ToArray();
        }, cancel);

        // A pass over few results is slow only if it waits for the compiler or a core, so there the rest grows by steps.
        double rest = RestPerPass * Stopwatch.GetElapsedTime(begun).TotalSeconds;
        rest = Digest.IsLarge(status.Totals) ? rest : Math.Min(rest, 3 * lastRest);
        return new ChartReading(status, json, trouble, Math.Max(1, rest));
    }

    /// <summary>Whatever goes wrong in reading is the visitors' news, and never ends a run.</summary>
    private (T? Read, string? Trouble) Try<T>(Func<T> read, CancellationToken cancel)
        where T : class
    {
        try
        {
            return (read(), null);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            return (null, null);
        }
        catch (Exception fault)
        {
            return (null, fault is InputException ? fault.Message : store.Explain(fault).Message);
        }
        finally
        {
            if (!inRun)
            {
                store.Disconnect();
            }
        }
    }
}
