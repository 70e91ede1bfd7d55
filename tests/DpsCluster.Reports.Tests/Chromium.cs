using Microsoft.Playwright;

namespace DpsCluster.Reports.Tests;

/// <summary>One browser for all the tests of a class: that of DPS_BROWSER, or else the first Chromium on the PATH.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const int TimeoutMilliseconds = 120_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe", "msedge.exe"];

    private IPlaywright? _playwright;
    private IPage? _page;

    public async ValueTask DisposeAsync()
    {
        if (_page?.Context.Browser is { } browser)
        {
            await browser.DisposeAsync();
        }

        _playwright?.Dispose();
    }

    /// <summary>The tests take turns in one tab, since each new one costs seconds.</summary>
    internal async Task<IPage> TabAsync() => _page ??= await LaunchAsync();

    private static string? Find() => Environment.GetEnvironmentVariable("DPS_BROWSER") is { Length: > 0 } chosen
        ? chosen
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    private async Task<IPage> LaunchAsync()
    {
        const string Missing = "There is no browser to test the report in. Install Chromium, or set DPS_BROWSER to its path.";
        string? path = Find();
        Assert.True(path is not null || string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI")), Missing);
        Assert.SkipWhen(path is null, Missing);

        _playwright ??= await Playwright.CreateAsync();
        var browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = path,
            Timeout = TimeoutMilliseconds,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync",
            ],
        });
        var context = await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1280, Height = 300 } });
        context.SetDefaultTimeout(TimeoutMilliseconds);
        return await context.NewPageAsync();
    }
}
