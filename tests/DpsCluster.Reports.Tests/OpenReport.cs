using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.RegularExpressions;
using DpsCluster.Tests;
using Microsoft.Playwright;

namespace DpsCluster.Reports.Tests;

/// <summary>A trace of the chart on show.</summary>
internal sealed record Trace(string? Name, string Type, string? Fill, string? YAxis, double?[] X, double?[] Y, double?[][]? Z);

/// <summary>A page in the browser. A fault in its script, or a request to anywhere else, fails the test.</summary>
/// <param name="server">The address of a live page; null for a report, which is opened from a file.</param>
internal sealed class OpenReport(IPage page, string? server = null) : IAsyncDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly ConcurrentQueue<string> _faults = [];

    public IPage Page => page;

    private string Url => server ?? new Uri(_folder["report.html"]).AbsoluteUri;

    public static async Task<OpenReport> Of(Chromium chromium, byte[] html, ColorScheme scheme = ColorScheme.Light)
    {
        var report = new OpenReport(await chromium.TabAsync());
        await File.WriteAllBytesAsync(report._folder["report.html"], html);
        await report.Load(scheme);
        return report;
    }

    public static async Task<OpenReport> Of(Chromium chromium, string server)
    {
        var report = new OpenReport(await chromium.TabAsync(), server);
        await report.Load(ColorScheme.Light);
        return report;
    }

    /// <summary>Waits until a part of the page holds a match of a pattern.</summary>
    public Task Shows(string selector, string pattern) =>
        Assertions.Expect(page.Locator(selector)).ToContainTextAsync(new Regex(pattern), new() { Timeout = 120_000 });

    public async Task Choose(string selector, string option)
    {
        await page.SelectOptionAsync($"select[name='{selector}']", new SelectOptionValue { Label = option });
        await Drawn();
    }

    public async Task Click(string selector)
    {
        await page.Locator(selector).First.DispatchEventAsync("click");
        await Drawn();
    }

    public async Task<string[]> Texts(string selector) =>
        await page.EvaluateAsync<string[]>("s => Array.from(document.querySelectorAll(s), e => e.textContent)", selector);

    public async Task<string> Text(string selector) => string.Join('\n', await Texts(selector));

    /// <summary>Those that have points, which leaves out the legend's.</summary>
    public async Task<Trace[]> Traces() => JsonSerializer.Deserialize<Trace[]>(
        await page.EvaluateAsync<string>(
            "JSON.stringify(document.getElementById('chart').data.filter(t => t.x.some(x => x !== null)),"
            + " 'name type fill yaxis x y z'.split(' '))"),
        JsonSerializerOptions.Web)!;

    public async Task<(string Name, byte[] Bytes)> Save(string button)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync(button));
        return (download.SuggestedFilename, await File.ReadAllBytesAsync(await download.PathAsync()));
    }

    public async ValueTask DisposeAsync()
    {
        if (server is not null)
        {
            // Left open, it would go on asking a port that is no longer ours.
            await page.GotoAsync("about:blank");
        }

        page.PageError -= OnError;
        page.Console -= OnMessage;
        page.Request -= OnRequest;
        _folder.Dispose();
        Assert.Empty(_faults);
    }

    private async Task Load(ColorScheme scheme)
    {
        await page.Context.SetOfflineAsync(server is null);
        page.PageError += OnError;
        page.Console += OnMessage;
        page.Request += OnRequest;
        await page.EmulateMediaAsync(new() { ColorScheme = scheme });
        await page.GotoAsync(Url);
        await Drawn();
    }

    private void OnError(object? sender, string error) => _faults.Enqueue(error);

    /// <summary>A live page's server may go away.</summary>
    private void OnMessage(object? sender, IConsoleMessage message) =>
        Note(message.Type == "error" && !(server is not null && message.Text.Contains("Failed to load resource")), message.Text);

    private void OnRequest(object? sender, IRequest request) =>
        Note(!request.Url.StartsWith(Url, StringComparison.Ordinal)
            && request.Url.Split(':')[0] is not ("data" or "blob"), request.Url);

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            _faults.Enqueue(text);
        }
    }

    private async Task Drawn()
    {
        Assert.Empty(_faults);
        await page.WaitForFunctionAsync("() => document.getElementById('chart').ariaBusy === 'false'");
    }
}
