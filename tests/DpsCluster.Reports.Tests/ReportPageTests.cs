using System.Buffers.Binary;
using System.Xml.Linq;
using DpsCluster.Campaigns;
using DpsCluster.Campaigns.Tests;
using DpsCluster.Tests;
using Microsoft.Playwright;

namespace DpsCluster.Reports.Tests;

public sealed class ReportPageTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string ActiveTab = "#tabs [aria-pressed=true]";

    [Theory]
    [InlineData("no axes", "Curves", "#readings", "heavy_traffic")]
    [InlineData("one method", "Curves", ".legend", "w = 0.25")]
    [InlineData("many axes", "Curves", "#caption", "at w = 4, a = 1, b = 1, c = 1, d = 1.")]
    [InlineData("zipped", "Curves", "#caption", "against load.")]
    [InlineData("sampled", "Heat map", "#caption", "heavy_traffic in mean_sojourn, over load and w.")]
    [InlineData("without values", "Curves", "#remarks", "short_frequent_limit is unsupported")]
    [InlineData("at by axis", "Curves", "#caption", "against x")]
    [InlineData("unfinished", "Curves", "#notices", "not finished: these are 7 of 12 points")]
    [InlineData("no rows", "Curves", "#chart", "No point is finished yet")]
    public async Task Every_shape_opens_and_has_something_in_every_tab(string sweep, string tab, string selector, string text)
    {
        await using var report = await Open(sweep);

        Assert.Equal(tab, await report.Text(ActiveTab));
        Assert.Contains(text, await report.Text(selector), StringComparison.Ordinal);
        Assert.Equal(sweep == "no rows", (await report.Traces()).Length == 0);

        // Painting is most of the cost and the other tests do it, so here the other tabs only hand their traces over.
        Assert.Empty(await report.Page.EvaluateAsync<string[]>(
            """
            () => Array.from(document.querySelectorAll('#tabs [aria-pressed=false]'), tab => tab.name).filter(name => {
              let drawn = false;
              Plotly.react = async (_, traces) => drawn = traces.some(trace => trace.y.some(Number.isFinite));
              document.getElementsByName(name)[0].click();
              return !drawn;
            })
            """));
    }

    [Theory]
    [InlineData("percentiles", "Percentile of sojourn time against percentile", ".xtick", "p99", "linear")]
    [InlineData("disciplines", "against load, at percentile = p99.", ".legendtext", "gps", "linear")]
    [InlineData("tail", "P(N > n) against jobs n", ".xtick", "2", "log")]
    public async Task It_opens_on_what_the_campaign_is_about(string sweep, string caption, string part, string text, string scale)
    {
        await using var report = await Open(sweep);

        Assert.Contains(caption, await report.Text("#caption"), StringComparison.Ordinal);
        Assert.Contains(text, await report.Texts(part));
        Assert.Equal(scale, await report.Page.EvaluateAsync<string>("document.getElementById('chart').layout.yaxis.type"));
    }

    [Fact]
    public async Task The_charts_hold_the_results_and_open_on_the_worst()
    {
        var results = Sweeps.Compute("grid");
        var worst = results.WorstOutliers(1, 0.05)[0];
        var rows = Rows(results).Where(row => row.Row.Class == "web").ToList();
        await using var report = await OpenReport.Of(chromium, results.As(".html"));
        Assert.Contains(FormattableString.Invariant($"at w = {worst.Coordinates[1]}."), await report.Text("#caption"),
            StringComparison.Ordinal);

        await report.Choose("w", "0.25");
        var traces = await report.Traces();
        foreach (var line in rows.Where(row => row.Coordinates[1] == 0.25).GroupBy(row => row.Row.Method.Name))
        {
            var trace = traces.Single(trace => trace.Name == line.Key && trace.YAxis == "y");
            Assert.Equal([0.3, 0.5, 0.7, 0.9], trace.X);
            Assert.Equal(line.Select(row => (double?)row.Row.Value), trace.Y);
        }

        await report.Click("#tabs [name='Heat map']");
        var errors = rows.Where(row => row.Row.Method == worst.Row.Method).ToList();
        traces = [.. (await report.Traces()).Where(trace => trace.YAxis == "y")];
        Assert.All(errors, row =>
            Assert.Equal(Math.Asinh(row.Row.RelError / 0.05), traces[0].Z![row.Point % 3][row.Point / 3]!.Value, 1e-12));
        var crosses = traces.Single(trace => trace.Name == "outlier");
        Assert.Equal(
            errors.Where(row => row.Row.Outlier == Verdict.Yes).Select(row => row.Point),
            crosses.X.Zip(crosses.Y, (x, y) => 3 * (long)x!.Value + (long)y!.Value).Order());

        await report.Click("#tabs [name='Metric against metric']");
        var region = (await report.Traces()).Single(trace => trace.Name == "exact");
        var exact = Rows(results).Where(row => row.Coordinates[1] == 0.25 && row.Row.Method.Name == "exact")
            .ToLookup(row => row.Row.Class, row => (double?)row.Row.Value);
        Assert.Equal(exact["web"], region.X);
        Assert.Equal(exact["api"], region.Y);
    }

    [Fact]
    public async Task The_table_sorts_and_leads_to_a_slice_that_a_filter_kept()
    {
        await using var report = await Open("filtered");
        await report.Click("#worst th:has-text('load')");
        Assert.Equal("0.9", (await report.Texts("#worst td:nth-child(2)"))[0]);
        await report.Click("#worst th:has-text('load')");
        Assert.Equal("0.3", (await report.Texts("#worst td:nth-child(2)"))[0]);

        await report.Click("#worst tbody tr:has(td:nth-child(3):text-is('2'))");
        Assert.Contains("at w = 2.", await report.Text("#caption"), StringComparison.Ordinal);
        Assert.Equal([0.3, 0.6], (await report.Traces())[0].X);
    }

    [Fact]
    public async Task A_simulation_has_its_band_in_light_and_in_dark()
    {
        var results = Sweeps.Compute("simulated");
        var intervals = Rows(results).Where(row => row.Row is { Class: "web", Interval.Exists: true })
            .Select(row => row.Row.Interval).ToList();
        await using var report = await OpenReport.Of(chromium, results.As(".html"), ColorScheme.Dark);
        Task<string> Paper() => report.Page.EvaluateAsync<string>(
            "[getComputedStyle(document.querySelector('section')).backgroundColor,"
            + " document.querySelector('.main-svg').style.background].join()");

        Assert.Equal(
            [.. intervals.Select(interval => interval.High), .. intervals.Select(interval => interval.Low).Reverse()],
            (await report.Traces()).First(trace => trace.Fill == "toself").Y.Select(y => y!.Value));
        Assert.Contains("against load, at w = 3.", await report.Text("#caption"), StringComparison.Ordinal);
        Assert.Equal("rgb(23, 27, 33),rgb(23, 27, 33)", await Paper());
        await report.Click("#theme");
        Assert.Equal("rgb(255, 255, 255),rgb(255, 255, 255)", await Paper());
    }

    [Fact]
    public async Task At_is_an_axis_with_a_log_scale_where_that_suits()
    {
        await using var report = await Open("at");

        Assert.Equal([0.1, 1, 10, 100], (await report.Traces())[0].X);
        Assert.Equal("log log", await report.Page.EvaluateAsync<string>(
            "['xaxis', 'yaxis'].map(a => document.getElementById('chart').layout[a].type).join(' ')"));
    }

    [Fact]
    public async Task A_joint_distribution_opens_as_one_at_the_highest_stable_load()
    {
        await using var report = await Open("joint");
        await report.Choose("Scale of colour", "linear");

        // With equal weights, P(n1, n2) = (1 - load) C(n1 + n2, n1) load1^n1 load2^n2.
        const double Web = 0.8 * 0.83 / 1.415, Api = 0.8 - Web;
        Assert.Equal("Joint distribution", await report.Text(ActiveTab));
        Assert.Equal(0.2 * 3 * Web * Web * Api, (await report.Traces())[0].Z![1][2]!.Value, 1e-7);
    }

    [Fact]
    public async Task An_achievable_region_opens_as_one_with_its_bounds()
    {
        var results = new InlineRun().Run(CampaignReader.Load(Repository.PathOf("config/papers/kavitha/figure-03.yaml"), []));
        await using var report = await OpenReport.Of(chromium, results.As(".html"));
        var traces = await report.Traces();

        Assert.Equal("Metric against metric", await report.Text(ActiveTab));
        Assert.Equal(traces.First(trace => trace.Name == "exact").X, traces.First(trace => trace.Name == "lower_bound").X);
        Assert.Contains("lower_bound takes blocking from exact", await report.Text("#caption"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_search_opens_on_what_it_found_and_draws_a_met_target_flat()
    {
        await using var report = await Open("searched");
        Assert.Equal("Best value found against load.", await report.Text("#caption"));
        Assert.Contains("exact is infeasible", await report.Text("#remarks"), StringComparison.Ordinal);
        await report.Choose("Metric", "mean_sojourn");

        Assert.Equal("5.250,8.750", await report.Page.EvaluateAsync<string>(
            "document.getElementById('chart').layout.yaxis.range.map(end => end.toFixed(3)).join()"));
    }

    [Fact]
    public async Task Markup_stays_text_on_the_page_and_in_saved_charts()
    {
        var results = Sweeps.Compute("markup");
        var labels = results.Campaign.Grid.Axes[1].Labels.Select(label => $"<i>größe</i>.x = {label[..20]}").ToList();
        await using var report = await OpenReport.Of(chromium, results.As(".html"));
        await report.Choose("A line for each", "<i>größe</i>.x");
        var (name, svg) = await report.Save("#save-svg");
        var saved = XDocument.Load(new MemoryStream(svg)).Root!;

        Assert.Equal("</title><b>x · dps report", await report.Page.TitleAsync());
        Assert.Equal(results.Campaign.Source.Text, await report.Text("#source"));
        Assert.EndsWith("-curves.svg", name, StringComparison.Ordinal);
        foreach (string drawn in (string[])[await report.Text("#chart"), saved.Value])
        {
            Assert.All(["<b>web</b>", "%{y}<br>", .. labels], text =>
                Assert.Contains(text, drawn.Replace("\u2060", "", StringComparison.Ordinal), StringComparison.Ordinal));
        }

        await report.Click("#tabs [name='Heat map']");
        await report.Page.EvaluateAsync("Plotly.Fx.hover('chart', {xval: 0, yval: 2})");
        Assert.Contains("<i>größe</i>.x = <a href='x.html'>link</a>", await report.Text(".hovertext"), StringComparison.Ordinal);
        Assert.Equal(
            0, await report.Page.Locator("main :is(b, i, a[href], .cartesianlayer a, .infolayer a, .hoverlayer a)").CountAsync());

        byte[] png = (await report.Save("#save-png")).Bytes;
        Assert.Equal("PNG"u8, png.AsSpan(1, 3));
        Assert.InRange(BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)), 1800, 4000);
    }

    [Fact]
    public async Task A_million_points_fit_and_keep_whole_maps_and_the_worst()
    {
        var results = Computed.Of($$$"""
            sweep: {load: {from: 0.01, to: 0.99, count: 1000}, w: {from: 0.01, to: 100, count: 1000, scale: log}}
            {{{Computed.Model}}}
            methods: [exact, interpolation]
            """);
        byte[] html = results.As(".html");
        var worst = results.WorstOutliers(5, 0.05);
        await using var report = await OpenReport.Of(chromium, html);
        var traces = await report.Traces();

        Assert.InRange(html.Length, 5_000_000, 10_000_000);
        Assert.Matches(@"show [\d,]+ of 1,000,000 points: \d+ of 1,000 values of load; \d+ of 1,000 values of w",
            await report.Text("#notices"));
        Assert.Equal(worst.Select(row => FormattableString.Invariant($"{row.Point}")),
            (await report.Texts("#worst td:first-child")).Take(5));
        Assert.Contains(traces, trace =>
            trace.Name == "worst" && trace.X[0] == worst[0].Coordinates[0] && trace.Y[0] == worst[0].Coordinates[1]);
        Assert.DoesNotContain(null, traces[0].Z!.SelectMany(line => line));
    }

    private static List<PlacedRow> Rows(ResultSet results)
    {
        var builder = new RowBuilder(results.Campaign);
        return [.. results.Points().SelectMany(point =>
            builder.Rows(point).ToArray().Select(row => new PlacedRow(point.Point, [.. point.Coordinates], row)))];
    }

    private Task<OpenReport> Open(string sweep) => OpenReport.Of(chromium, Sweeps.Compute(sweep).As(".html"));
}
