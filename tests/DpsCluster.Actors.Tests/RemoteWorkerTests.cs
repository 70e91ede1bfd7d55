using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Configuration;
using DpsCluster.Campaigns;
using DpsCluster.Tests;
using static DpsCluster.Campaigns.Tests.Typed;

namespace DpsCluster.Actors.Tests;

/// <summary>A coordinator and its workers in this process, over real remoting.</summary>
public sealed partial class RemoteWorkerTests : IDisposable
{
    private readonly ScratchStore _store = new();
    private readonly ConcurrentQueue<string> _notices = new();
    private readonly CancellationTokenSource _stop = new(Waiting.Deadline);

    [Fact]
    public async Task A_worker_of_another_version_is_turned_away_and_both_sides_say_so()
    {
        // Its results outgrow a frame.
        var campaign = Parse(Runs.Sweep, "sweep.load.count=30000");
        var (run, address) = Coordinate(campaign);
        var old = new WorkerProcess(address, new RunOptions(1), once: true, _ => { }) { Name = "old", Build = "dps 0.9" };
        var refusal = await Assert.ThrowsAsync<RunException>(() => old.RunAsync(_stop.Token));
        Assert.Contains(
            $"the worker is dps 0.9, but the coordinator is {ToolBuild.Description}", refusal.Message, StringComparison.Ordinal);
        Assert.Single(_notices, line => line.StartsWith("worker old was turned away", StringComparison.Ordinal));

        await new WorkerProcess(address, new RunOptions(1), once: true, _ => { }) { Name = "new" }.RunAsync(_stop.Token);
        var (csv, progress) = await run;
        Assert.Equal(["new"], progress.Nodes.Keys);
        Assert.Equal(await Runs.SolveAsync(campaign), csv);
    }

    [Fact]
    public async Task A_point_that_kills_every_worker_is_marked_failed_and_the_rest_are_done()
    {
        var campaign = Parse(Runs.Sweep, "sweep.load.count=3");
        var (run, address) = Coordinate(campaign, "dps.cluster.silence-timeout = 2s");
        while (!run.IsCompleted && (await new Probe(address, null).TryAsync(_stop.Token)).Contact is { } contact)
        {
            await using var host = await ClusterNode.StartWorkerAsync(new RunOptions(1), contact);
            var gateway = host.System.ActorSelection(new RootActorPath(contact.Address) / "user" / WorkerGateway.Name);
            await Task.WhenAny(run, host.System.ActorOf(Props.Create(() => new Mortal(gateway, campaign, 7))).WatchAsync());
        }

        var (csv, progress) = await run;
        static ILookup<bool, string> Split(string table) =>
            table.Split('\n').ToLookup(line => line.StartsWith("7,", StringComparison.Ordinal));
        Assert.Equal(1, progress.Totals.Failed);
        Assert.Equal(Split(await Runs.SolveAsync(campaign))[false], Split(csv)[false]);
        const string Failure = ",failed,every worker that was given this point died";
        Assert.Equal(6, Split(csv)[true].Count(line => line.EndsWith(Failure, StringComparison.Ordinal)));
    }

    public void Dispose()
    {
        _store.Dispose();
        _stop.Dispose();
    }

    [GeneratedRegex(@"--join ([\d.:]+)")]
    private static partial Regex Invitation();

    private (Task<(string Csv, RunProgress Progress)> Run, Endpoint Address) Coordinate(Campaign campaign, string settings = "")
    {
        var network = new NetworkOptions(new Endpoint("127.0.0.1", 0));
        var options = new RunOptions(0, ConfigurationFactory.ParseString(settings), network);
        var run = Runs.RunAsync(_store, campaign, options, _notices);
        Waiting.Until(() => !_notices.IsEmpty || run.IsCompleted, () => "the coordinator to listen");
        Assert.Null(run.Exception);
        return (run, Endpoint.Parse("--join", Invitation().Match(_notices.First()).Groups[1].Value));
    }

    /// <summary>A worker that drops dead, without a goodbye, when it comes to one point.</summary>
    private sealed class Mortal : ReceiveActor, IWithTimers
    {
        public Mortal(ActorSelection gateway, Campaign campaign, long killer)
        {
            ulong node = (ulong)Random.Shared.NextInt64();
            var request = new RequestWork
            {
                Node = node,
                Name = $"{node}",
                Build = ToolBuild.Description,
                Cores = 1,
                Ready = true,
            };
            Receive<string>(_ => gateway.Tell(request));
            Receive<Dismissed>(_ => Context.Stop(Self));
            Receive<ComputeItem>(
                compute => killer >= compute.Item.Range.First && killer < compute.Item.Range.First + compute.Item.Range.Count,
                _ => Context.Stop(Self));
            Receive<ComputeItem>(compute =>
            {
                var result = new ItemEvaluator(campaign).Evaluate(compute.Item, CancellationToken.None);
                gateway.Tell(new ItemComputed { Node = node, Id = compute.Id, Result = result });
            });
        }

        public ITimerScheduler Timers { get; set; } = null!;

        protected override void PreStart() => Timers.StartPeriodicTimer("tick", "tick", TimeSpan.FromMilliseconds(100));
    }
}
