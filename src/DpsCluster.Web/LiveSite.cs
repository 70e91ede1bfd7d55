using DpsCluster.Actors;
using DpsCluster.Campaigns;
using DpsCluster.Reports.Html;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Endpoint = DpsCluster.Actors.Endpoint;

namespace DpsCluster.Web;

/// <summary>
/// A store's page, status and metrics. It reads the store as any other process would, so it shows the same during a run and
/// after it, and no actor ever waits for it.
/// </summary>
internal sealed class LiveSite : IDisposable
{
    /// <summary>The longest that a finished run stays to make its last charts for the pages that are open.</summary>
    private static readonly TimeSpan LongestLinger = TimeSpan.FromSeconds(10);

    private readonly StoreReadings _readings;
    private readonly HttpServer _server;
    private readonly Campaign? _ownRun;
    private readonly TaskCompletionSource _ending = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CountdownEvent _readers = new(1);
    private Task? _warmUp;

    /// <param name="ownRun">The campaign that this process runs, which the page opens on.</param>
    public LiveSite(Endpoint listen, Store store, Campaign? ownRun, ILoggerFactory? log)
    {
        (_readings, _ownRun) = (new StoreReadings(store, inRun: ownRun is not null), ownRun);
        Dictionary<string, RequestDelegate> paths = new()
        {
            ["/"] = ServePageAsync,
            ["/api/campaigns"] = context => ServeStatusAsync(context, "application/json", campaigns =>
                context.Response.WriteAsync(CampaignStatus.Format(CampaignStatus.AsJson(campaigns)))),
            ["/api/live"] = ServeStreamAsync,
            ["/metrics"] = context => ServeStatusAsync(context, CampaignMetrics.ContentType, campaigns =>
                CampaignMetrics.WriteAsync(campaigns, context.Response.Body, context.RequestAborted)),
        };
        _server = new HttpServer(Access.ToResults(listen), paths, log);
        Url = $"http://{(listen.IsWildcard ? System.Net.Dns.GetHostName() : listen.UrlHost)}:{_server.Port}/";
    }

    public string Url { get; }

    /// <summary>Has every open page sent the store as it is now, and its stream ended.</summary>
    public void SendLastState(ResultSet? results)
    {
        if (!_ending.Task.IsCompleted)
        {
            _readings.Expire(results);
            _ending.SetResult();
            _readers.Signal();
        }
    }

    /// <summary>Waits until the open pages have the last state. One that has stalled is not waited for.</summary>
    public void AwaitReaders(CancellationToken stop)
    {
        SendLastState(null);
        WaitHandle.WaitAny([_readers.WaitHandle, stop.WaitHandle], LongestLinger);
    }

    public void Dispose()
    {
        _readings.Dispose();
        _server.Dispose();
    }

    private static async Task ServePageAsync(HttpContext context)
    {
        context.Response.ContentType = "text/html; charset=utf-8";
        await context.Response.Body.WriteAsync(HtmlPage.Live, context.RequestAborted);
    }

    private async Task ServeStatusAsync(HttpContext context, string type, Func<List<CampaignStatus>, Task> write)
    {
        var reading = await _readings.StatusAsync();
        context.Response.ContentType = type;
        await (reading.Trouble is { } trouble
            ? HttpServer.ReplyAsync(context, StatusCodes.Status503ServiceUnavailable, trouble)
            : write(reading.Campaigns));
    }

    private async Task ServeStreamAsync(HttpContext context)
    {
        if (!_readers.TryAddCount())
        {
            await HttpServer.ReplyAsync(context, StatusCodes.Status503ServiceUnavailable, "the run has ended");
            return;
        }

        try
        {
            _warmUp ??= _ownRun is null ? null : Task.Run(() => StoreReadings.WarmUp(_ownRun));
            string? campaign = context.Request.Query["campaign"].FirstOrDefault() ?? _ownRun?.Name;
            await new LiveStream(context, _readings, campaign, _ending.Task).RunAsync();
        }
        finally
        {
            _readers.Signal();
        }
    }
}
