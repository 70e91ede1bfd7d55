using System.Text;
using System.Text.Json.Nodes;
using DpsCluster.Actors;
using Microsoft.AspNetCore.Http;

namespace DpsCluster.Web;

/// <summary>
/// One page's server-sent events: <c>status</c> every second, and <c>results</c> whenever its campaign's charts are new. Each
/// event is the whole latest state, so nothing queues up for a slow reader.
/// </summary>
/// <param name="campaign">The name to chart; if null, a running campaign or else the one last started.</param>
/// <param name="ending">Completes when the stream is to send the last state and end.</param>
internal sealed class LiveStream(HttpContext context, StoreReadings readings, string? campaign, Task ending)
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1), Stall = TimeSpan.FromMilliseconds(500);

    private ChartReading? _sent;

    public async Task RunAsync()
    {
        context.Response.ContentType = "text/event-stream";

        // Asks a proxy such as nginx to pass each event on at once.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            while (HttpMethods.IsGet(context.Request.Method) && await SendLatestAsync())
            {
                context.RequestAborted.ThrowIfCancellationRequested();
            }
        }
        catch (OperationCanceledException)
        {
            context.Abort();
        }
    }

    /// <summary>Sends what is new, and waits for the next turn. False once the last state has gone out.</summary>
    private async Task<bool> SendLatestAsync()
    {
        bool last = ending.IsCompleted;
        var beat = Task.Delay(Beat, context.RequestAborted);
        var (campaigns, trouble) = await readings.StatusAsync();
        campaign ??= campaigns.MaxBy(status => (status.State == CampaignStatus.Running, status.Started))?.Name;
        await SendAsync("status", Encoding.UTF8.GetBytes(new JsonObject
        {
            ["campaigns"] = CampaignStatus.AsJson(campaigns),
            ["shown"] = campaign,
            ["trouble"] = trouble ?? _sent?.Trouble,
        }.ToJsonString()));
        if (campaigns.Find(status => status.Name == campaign) is { } shown)
        {
            var charts = readings.ChartsAsync(shown);
            if (last || await Task.WhenAny(charts, beat, ending) == charts)
            {
                await SendAsync(await charts.WaitAsync(context.RequestAborted));
            }
        }
        else
        {
            // The page hides the charts of a campaign that has gone, and needs them again if it comes back.
            _sent = null;
        }

        await Task.WhenAny(beat, ending);
        return !last;
    }

    private async Task SendAsync(ChartReading charts)
    {
        if (!ReferenceEquals(charts, _sent) && (_sent = charts).Json is { } json)
        {
            await SendAsync("results", json);
        }
    }

    /// <exception cref="OperationCanceledException">The reader has gone, or has stalled while the run wants to end.</exception>
    private async Task SendAsync(string name, byte[] json)
    {
        var writing = WriteAsync(name, json);
        if (!writing.IsCompleted && await Task.WhenAny(writing, Task.WhenAll(ending, Task.Delay(Stall))) != writing)
        {
            throw new OperationCanceledException();
        }

        await writing;
    }

    private async Task WriteAsync(string name, byte[] json)
    {
        await context.Response.WriteAsync($"event: {name}\ndata: ", context.RequestAborted);
        await context.Response.Body.WriteAsync(json, context.RequestAborted);
        await context.Response.WriteAsync("\n\n", context.RequestAborted);
    }
}
