using DpsCluster.Cli.Tests;

namespace DpsCluster.Reports.Tests;

public sealed class LivePageTests(Chromium chromium) : IClassFixture<Chromium>
{
    [Fact]
    public async Task A_page_follows_a_run_to_its_end_through_a_lost_worker_and_a_killed_coordinator()
    {
        using var cluster = new TestCluster(StoreKind.Sqlite);
        string http = $"127.0.0.1:{Workspace.FreePort()}";
        cluster.Run("--http", http).Says("listening");
        await using var live = await OpenReport.Of(chromium, $"http://{http}/");
        await live.Page.EvaluateAsync("window.neverReloaded = true");
        await live.Shows("#standing", $"^0%, 0 of {Sample.Points} points: waiting for workers");

        // The worker is killed as soon as the page shows it at work, and before the campaign can end.
        var first = cluster.Worker();
        cluster.Workspace.Await(cluster.Coordinator, Sample.Name, cluster.Store, status => status.Totals.Done >= 12);
        first.Kill();
        await live.Shows("#nodes", $":{first.Id}1 core");
        await live.Shows("#standing", @"^[1-9]\d?%, .*: running");
        await live.Shows("#nodes", $":{first.Id}gone");
        await live.Shows("#notices", $"these are {cluster.Workspace.Status(Sample.Name)!.Totals.Done} of");

        await live.Choose("Classes", "api");
        await live.Choose("Across", "w");
        await live.Choose("Show", "values");
        await live.Click("input[name=simulation]");
        await live.Click("#methods th");
        string caption = await live.Text("#caption");

        cluster.Coordinator.Kill();
        await live.Shows("#connection", "No answer from dps");
        cluster.Resume("--http", http);
        await live.Shows("#standing", "waiting for workers");
        Assert.True(await live.Page.IsHiddenAsync("#connection"));

        var second = cluster.Worker();
        cluster.EndsLikeOneMachine();
        await live.Shows("#standing", $"^100%, {Sample.Points} of {Sample.Points} points: complete");
        await live.Shows("#finding", $"Over {Sample.Points} points");
        await live.Shows("#nodes", $":{second.Id}gone");
        await live.Shows("#worst", "interpolation");
        Assert.True(await live.Page.EvaluateAsync<bool>("window.neverReloaded"));
        Assert.Equal(caption, await live.Text("#caption"));
        Assert.Equal("method", await live.Text("#methods th[aria-sort]"));
        var line = Assert.Single(await live.Traces());
        Assert.Equal("interpolation", line.Name);
        Assert.Equal([0.5, 1, 2, 3, 4, 8], line.X);
    }

    [Fact]
    public async Task The_page_lists_a_stores_campaigns_and_their_names_stay_text()
    {
        const string Odd = "<img src=x onerror=alert(1)> & #1";
        using var workspace = new Workspace();
        workspace.Run("init", "quickstart");
        workspace.Run("run", "quickstart.yaml", "--set", "methods=[exact, heavy_traffic]", "--set", $"name='{Odd}'");
        workspace.Run("run", "quickstart.yaml", "--set", "methods=[exact, light_traffic_1]");
        await using var live = await OpenReport.Of(chromium, workspace.Serve());

        Assert.Equal([Odd, "quickstart"], await live.Texts("#campaigns a"));
        await live.Page.ClickAsync("#campaigns a >> nth=0");
        await live.Shows("#finding", "The worst is heavy_traffic");
        Assert.Equal(Odd, await live.Text("#name"));
        Assert.Empty(await live.Texts("img"));
        await live.Page.ClickAsync("#campaigns a >> nth=1");
        await live.Shows("#finding", "The worst is light_traffic_1");
    }
}
