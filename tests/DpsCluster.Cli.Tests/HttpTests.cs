using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

public sealed class HttpTests : IDisposable
{
    private const string Campaign = """
        name: small
        sweep: {load: [0.2, 0.5, 1.5]}
        model: {load: load, classes: [{share: 1, size: {law: exponential, mean: 1}}]}
        methods: [exact]
        """;

    private static readonly string[] Paths = ["", "api/campaigns", "api/live", "metrics"];

    private readonly Workspace _workspace = new();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });

    public HttpTests() => _workspace.Folder.Write("small.yaml", Campaign);

    [Fact]
    public async Task Status_and_metrics_are_the_stores_and_serving_changes_nothing()
    {
        _workspace.Run("run", "small.yaml");
        _workspace.Folder.Write("odd.yaml", Campaign.Replace("name: small", """name: 'é "} 7 \n'""", StringComparison.Ordinal));
        _workspace.Run("run", "odd.yaml", "--set", "sweep.load=[0.5]");
        byte[] before = File.ReadAllBytes(_workspace.Folder["dps.db"]);
        string site = _workspace.Serve();

        Assert.Equal(_workspace.Run("status", "--json").Output, await _client.GetStringAsync($"{site}api/campaigns"));
        string[] metrics = (await _client.GetStringAsync($"{site}metrics")).Split('\n');
        Assert.Contains("""dps_points_done{campaign="small"} 3""", metrics);
        Assert.Contains("""dps_campaign_state{campaign="small",state="complete"} 1""", metrics);
        Assert.Contains("""dps_node_points_total{campaign="small",node="local"} 3""", metrics);
        Assert.Contains("""dps_points_done{campaign="é \"} 7 \\n"} 1""", metrics);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await _client.DeleteAsync($"{site}api/campaigns")).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, await StatusOf($"{site}dps.db"));
        Assert.Equal(before, File.ReadAllBytes(_workspace.Folder["dps.db"]));
    }

    [Fact]
    public void A_server_follows_a_store_that_appears_changes_breaks_and_is_replaced()
    {
        string site = _workspace.Serve();
        void Awaits(string expected) => AwaitStatus(site, expected);

        Awaits("[]");
        Assert.Equal(["small.yaml"], _workspace.Folder.Names);
        _workspace.Run("run", "small.yaml");
        Awaits("\"points_done\":3,");
        _workspace.Run("run", "small.yaml", "--set", "sweep.load=[0.1, 0.2]");
        Awaits("\"points_done\":2,");

        // The other store's journals are longer, so only their contents tell them from the first one's.
        foreach (string loads in (string[])["[0.3]", "[0.3, 0.4]", "[0.1, 0.3, 0.4, 0.6, 0.7]"])
        {
            _workspace.Run("run", "small.yaml", "--set", $"sweep.load={loads}", "--store", "other.db");
        }

        File.Move(_workspace.Folder["other.db"], _workspace.Folder["dps.db"], overwrite: true);
        Awaits("\"points_done\":5,");
        _workspace.Folder.Write("dps.db", new string('x', 5000));
        Awaits("503 dps.db is not a dps store");
    }

    [Fact]
    public void A_server_that_cannot_write_its_store_sees_a_run_begin_and_end()
    {
        Needs.Namespaces("mount");
        _workspace.Run("run", "small.yaml", "--store", "runs/dps.db");
        string site = Workspace.SiteOf(_workspace.Shell(
            """mount --bind -o ro runs runs && exec "$0" serve --store runs/dps.db --http 127.0.0.1:0""", "unshare", "--mount"));
        AwaitStatus(site, "complete");

        var run = StartEndless("runs/dps.db");
        AwaitStatus(site, "running");
        run.Interrupt();
        run.Finish();
        AwaitStatus(site, "interrupted");
    }

    [Fact]
    public void Of_several_servers_the_primary_is_read_whenever_it_is_there()
    {
        using Postgres primary = new(), standby = new(folder => folder.Write("data/standby.signal", ""));
        string both = standby.Url.Insert(standby.Url.LastIndexOf('/'), $",127.0.0.1:{primary.Port}");
        _workspace.Await(StartEndless(both), "small", primary.Url, status => status.Nodes.Count > 0);
        Assert.Equal("running", _workspace.Status("small", both)?.State);

        // This standby follows no primary, so it holds no campaign.
        string site = Workspace.SiteOf(_workspace.Start("serve", "--store", both, "--http", "127.0.0.1:0"));
        primary.Stop();
        AwaitStatus(site, "[]");
        primary.Start();
        AwaitStatus(site, "running");
    }

    [Fact]
    public async Task A_campaign_that_goes_and_comes_back_has_its_charts_sent_again()
    {
        _workspace.Run("run", "small.yaml");
        using var deadline = new CancellationTokenSource(Waiting.Deadline);
        using var events = new StreamReader(await _client.GetStreamAsync($"{_workspace.Serve()}api/live", deadline.Token));
        async Task Hears(string expected)
        {
            string? line;
            do
            {
                Assert.NotNull(line = await events.ReadLineAsync(deadline.Token));
            }
            while (!line.Contains(expected, StringComparison.Ordinal));
        }

        await Hears("event: results");
        File.Move(_workspace.Folder["dps.db"], _workspace.Folder["aside.db"]);
        await Hears("\"campaigns\":[]");
        File.Move(_workspace.Folder["aside.db"], _workspace.Folder["dps.db"], overwrite: true);
        await Hears("event: results");
    }

    [Fact]
    public async Task On_loopback_only_loopbacks_names_are_answered()
    {
        string site = _workspace.Serve();
        foreach (string path in Paths.Append("healthz"))
        {
            foreach (string host in (string[])["localhost:9000", "127.0.0.1", "[::1]:8053"])
            {
                Assert.Equal(HttpStatusCode.OK, await StatusOf(site + path, "Host", host));
            }

            foreach (string host in (string[])["elsewhere.example", "localhost.example:8053", "127.0.0.1.example"])
            {
                Assert.Equal(HttpStatusCode.Forbidden, await StatusOf(site + path, "Host", host));
            }
        }
    }

    [Theory]
    [InlineData("DPS_HTTP_TOKEN", "0.0.0.0")]
    [InlineData("DPS_HTTP_TOKEN_FILE", "127.0.0.1")]
    public async Task A_token_guards_everything_but_health(string variable, string host)
    {
        const string Token = "open:sesame";
        static string Basic(string password) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"me:{password}"))}";
        _workspace.Environment[variable] = variable == "DPS_HTTP_TOKEN" ? Token : _workspace.Folder.Write("token", $"{Token}\n");
        string site = _workspace.Serve(host);

        Assert.Equal(HttpStatusCode.OK, await StatusOf($"{site}healthz"));
        foreach (string path in Paths)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusOf(site + path));
            foreach (string wrong in (string[])["Bearer", "Bearer open", "Basic !", Basic(""), Basic($"{Token}x")])
            {
                Assert.Equal(HttpStatusCode.Unauthorized, await StatusOf(site + path, "Authorization", wrong));
            }

            Assert.Equal(HttpStatusCode.OK, await StatusOf(site + path, "Authorization", Basic(Token)));
            Assert.Equal(HttpStatusCode.OK, await StatusOf(site + path, "Authorization", $"Bearer {Token}"));
        }
    }

    [Fact]
    public void A_port_that_is_unguarded_or_taken_is_refused_before_any_work()
    {
        _workspace.Start("run", "small.yaml", "--http", "0.0.0.0:0").ExitsWith(2).Says("DPS_HTTP_TOKEN");
        _workspace.Start("serve", "--http", "0.0.0.0:0").ExitsWith(2).Says("DPS_HTTP_TOKEN");
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        _workspace.Start("run", "small.yaml", "--http", $"{taken.LocalEndpoint}").ExitsWith(1).Says("port for --http");
        Assert.Equal(["small.yaml"], _workspace.Folder.Names);
    }

    [Fact]
    public async Task A_worker_answers_for_its_health_and_nothing_else()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        string http = $"127.0.0.1:{Workspace.FreePort()}";
        _workspace.Start("worker", "--join", $"{silent.LocalEndpoint}", "--http", http);
        using var probe = await silent.AcceptSocketAsync();

        Assert.Equal(HttpStatusCode.OK, await StatusOf($"http://{http}/healthz"));
        Assert.Equal(HttpStatusCode.NotFound, await StatusOf($"http://{http}/metrics"));
    }

    [Fact]
    public void No_port_opens_unless_asked_whatever_ASP_NET_is_told()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It lists sockets with ss.");
        _workspace.Environment["ASPNETCORE_URLS"] = $"http://127.0.0.1:{Workspace.FreePort()}";
        foreach (var (name, options, ports) in ((string, string[], int)[])[("a", [], 0), ("b", ["--http", "127.0.0.1:0"], 1)])
        {
            var run = _workspace.Start([
                "run", "small.yaml", "--workers", "1", "--set", $"name={name}", "--set", "methods=[simulation]",
                "--set", "simulation.jobs=1e12", .. options]);
            _workspace.Await(run, name, "dps.db", status => status.Nodes.Count > 0);
            Assert.Equal(ports, Child.Run("ss", "-Hltnp").AsSpan().Count($"pid={run.Id},"));
            run.Kill();
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _workspace.Dispose();
    }

    private Child StartEndless(string store) => _workspace.Start(
        "run", "small.yaml", "--store", store, "--workers", "1",
        "--set", "methods=[simulation]", "--set", "simulation.jobs=1e12");

    private void AwaitStatus(string site, string expected)
    {
        string last = "";
        Waiting.Until(() => (last = Served()).Contains(expected, StringComparison.Ordinal), () => last);

        string Served()
        {
            using var answer = _client.Send(new HttpRequestMessage(HttpMethod.Get, $"{site}api/campaigns"));
            string text = new StreamReader(answer.Content.ReadAsStream()).ReadToEnd();
            return answer.IsSuccessStatusCode ? JsonNode.Parse(text)!.ToJsonString() : $"{(int)answer.StatusCode} {text}";
        }
    }

    private async Task<HttpStatusCode> StatusOf(string url, string header = "Accept", string value = "*/*")
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.TryAddWithoutValidation(header, value);
        using var answer = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return answer.StatusCode;
    }
}
