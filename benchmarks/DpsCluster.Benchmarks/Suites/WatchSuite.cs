using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>
/// What an open page costs a run of a million points, from the start of the process to its exit. The page is played by a client
/// that makes its requests and reads the answers; a browser's own drawing is left out, as if it were on another machine.
/// </summary>
internal static class WatchSuite
{
    private const string Axes = "load: {from: 0.05, to: 0.95, count: 1000}, w: {from: 0.1, to: 10, count: 1000, scale: log}";

    private static readonly (string Name, string Campaign)[] Sweeps =
    [
        ("exponential sizes", Tool.ExactSweep(1e6)),
        ("Erlang-2 sizes", Tool.Sweep(Axes, "methods: [exact, interpolation]", "law: erlang, phases: 2")),
    ];

    public static void Run(Options options)
    {
        using var tool = new Tool();
        var table = new Table("A million points", "Unwatched", "Open page", "Stalled page");
        foreach (var (name, campaign) in Sweeps.Where(sweep => options.Includes(sweep.Name)))
        {
            Func<double>[] ways =
            [
                () => tool.With(campaign).Run("run sweep.yaml --quiet").Seconds,
                () => Watched(tool.With(campaign), ReadAsync),
                () => Watched(tool.With(campaign), StallAsync),
            ];
            var rounds = Enumerable.Range(0, options.Rounds).Select(_ => Array.ConvertAll(ways, way => way())).ToList();
            double[] best = [.. ways.Select((_, way) => rounds.Min(round => round[way]))];
            table.Row([name, $"{best[0]:0.00} s", .. best.Skip(1).Select(seconds => $"{seconds / best[0] - 1:+0.0%;-0.0%}")]);
        }
    }

    private static double Watched(Tool tool, Func<IPEndPoint, CancellationToken, Task> page)
    {
        var address = IPEndPoint.Parse($"{Tool.FreeAddress()}");
        using var ended = new CancellationTokenSource();
        var watching = Task.Run(() => page(address, ended.Token));
        double seconds = tool.Run($"run sweep.yaml --quiet --http {address}").Seconds;
        ended.CancelAfter(500);
        watching.GetAwaiter().GetResult();
        return seconds;
    }

    private static async Task ReadAsync(IPEndPoint server, CancellationToken ended)
    {
        using var page = await AskAsync(server, "/", ended);
        await page.CopyToAsync(Stream.Null, ended);
        using var events = new StreamReader(await AskAsync(server, "/api/live", ended));
        if (!(await events.ReadToEndAsync(ended)).Contains("\"done\":1000000,", StringComparison.Ordinal))
        {
            throw new BenchmarkException("the page was not sent the charts of the whole run");
        }
    }

    private static async Task StallAsync(IPEndPoint server, CancellationToken ended)
    {
        using var events = await AskAsync(server, "/api/live", ended);
        await Task.WhenAny(Task.Delay(Timeout.Infinite, ended));
    }

    /// <summary>Sends a request as soon as the server listens. HTTP/1.0 has the answer end with the connection.</summary>
    private static async Task<NetworkStream> AskAsync(IPEndPoint server, string path, CancellationToken ended)
    {
        while (true)
        {
            var socket = new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                await socket.ConnectAsync(server, ended);
                await socket.SendAsync(Encoding.ASCII.GetBytes($"GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n"), ended);
                return new NetworkStream(socket, ownsSocket: true);
            }
            catch (SocketException)
            {
                socket.Dispose();
                await Task.Delay(50, ended);
            }
        }
    }
}
