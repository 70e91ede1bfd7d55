using System.Diagnostics;
using Akka.Actor;
using DpsCluster.Actors;
using DpsCluster.Campaigns;

namespace DpsCluster.Benchmarks.Suites;

/// <summary>What a second core and a second process bring, and how many workers one coordinator can keep busy.</summary>
internal static class ClusterSuite
{
    private const double Jobs = 3e10;
    private const int SimulatedWorkers = 200;

    public static void Run(Options options)
    {
        var table = new Table("One point of 3e10 jobs", "One, s", "Two, s", "Speed-up");
        Compare("threads of one process, start-up included", threads =>
        {
            using var tool = new Tool();
            return tool.With(Tool.LongSimulation(Jobs)).Run($"run sweep.yaml --quiet --workers {threads}").Seconds;
        });
        Compare("single-core worker processes, once joined", WithProcesses);

        Console.WriteLine();
        new Table("Work", "Items a second")
            .Row($"one coordinator, {SimulatedWorkers} simulated workers", Table.Rounded(ItemsPerSecondAsync().Result));

        void Compare(string name, Func<int, double> seconds)
        {
            var (one, two) = (seconds(1), seconds(2));
            table.Row(name, $"{one:0.0}", $"{two:0.0}", $"{one / two:0.00}×");
        }
    }

    private static double WithProcesses(int count)
    {
        using var tool = new Tool().With(Tool.LongSimulation(Jobs));
        var address = Tool.FreeAddress();
        var coordinator = tool.Start($"run sweep.yaml --quiet --workers 0 --listen {address}");
        var workers = Enumerable.Range(0, count).Select(_ => tool.Start($"worker --workers 1 --join {address}")).ToList();

        // The clock starts with the first worker's first item.
        Task.WaitAny([.. workers.Select(worker => Task.Run(() =>
        {
            while (worker.StandardError.ReadLine() is { } line && !line.StartsWith("working", StringComparison.Ordinal))
            {
            }
        }))]);
        var clock = Stopwatch.StartNew();
        coordinator.WaitForExit();
        return coordinator.ExitCode == 0 ? clock.Elapsed.TotalSeconds : throw new BenchmarkException(coordinator.StandardError.ReadToEnd());
    }

    /// <summary>The coordinator is the real tool, on SQLite. The workers share one cluster node and answer at once, over TCP.</summary>
    private static async Task<double> ItemsPerSecondAsync()
    {
        string text = Tool.Sweep("load: {from: 0.5, to: 0.9, count: 20}, w: [3]", "methods: [simulation]\nsimulation: {jobs: 1e15}");
        using var tool = new Tool().With(text);
        var address = Tool.FreeAddress();
        var coordinator = tool.Start($"run sweep.yaml --quiet --workers 0 --listen {address}");
        Contact? contact;
        while ((contact = (await new Probe(address, credentials: null).TryAsync(CancellationToken.None)).Contact) is null)
        {
            await Task.Delay(coordinator.HasExited ? throw new BenchmarkException(await coordinator.StandardError.ReadToEndAsync()) : 200);
        }

        await using var host = await ClusterNode.StartWorkerAsync(new RunOptions(1), contact);
        var gateway = host.System.ActorSelection(new RootActorPath(contact.Address) / "user" / WorkerGateway.Name);
        var campaign = new CampaignText { FileName = "sweep.yaml", Text = text }.Parse(file => file.Content);
        var order = new WorkItem { Slice = new SliceOrder { Jobs = 1_000_000 } };
        var slice = new ItemEvaluator(campaign).Evaluate(order, CancellationToken.None);
        for (int i = 1; i <= SimulatedWorkers; i++)
        {
            ulong node = (ulong)i;
            host.System.ActorOf(Props.Create(() => new InstantWorker(node, gateway, campaign, slice)));
        }

        using var store = Store.Open(tool.Store);
        long Stored() => store.LastSequence(CampaignId.Of("sweep").Results);
        await Task.Delay(TimeSpan.FromSeconds(15));
        var (before, clock) = (Stored(), Stopwatch.StartNew());
        await Task.Delay(TimeSpan.FromSeconds(15));
        return (Stored() - before) / clock.Elapsed.TotalSeconds;
    }

    /// <summary>A worker of one core that answers every slice with the same tally.</summary>
    private sealed class InstantWorker : ReceiveActor, IWithTimers
    {
        public InstantWorker(ulong node, ActorSelection gateway, Campaign campaign, WorkResult slice)
        {
            var request = new RequestWork { Node = node, Name = $"{node}", Build = ToolBuild.Description, Cores = 1, Ready = true };
            Receive<string>(_ => gateway.Tell(request));
            Receive<ComputeItem>(compute => gateway.Tell(new ItemComputed
            {
                Node = node,
                Id = compute.Id,
                Result = compute.Item.Slice is null ? new ItemEvaluator(campaign).Evaluate(compute.Item, CancellationToken.None) : slice,
            }));
        }

        public ITimerScheduler Timers { get; set; } = null!;

        protected override void PreStart() => Timers.StartPeriodicTimer("request", "request", TimeSpan.FromSeconds(1));
    }
}
