using DpsCluster.Actors;

namespace DpsCluster.Cli.Tests;

public sealed class SearchTests : IDisposable
{
    private const string Name = "search", File = "search.yaml";

    private readonly Workspace _workspace = new();

    /// <summary>A few core seconds: some thirty evaluations, each too long for one item.</summary>
    public SearchTests() => _workspace.Folder.Write(File, """
        model:
          load: 0.8
          classes:
            - {name: web, share: 0.415, size: {law: exponential, mean: 2}}
            - {name: api, share: 0.585, weight: w, size: {law: exponential, mean: 1}}
        search:
          over: {w: {from: 0.1, to: 10, scale: log}}
          minimize: p99('api')
          subject_to: p99('web') <= 80
        metrics: [p99]
        methods: [simulation]
        simulation: {precision: 0.015}
        """);

    [Fact]
    public void One_search_is_shared_by_remote_workers_survives_kills_and_ends_as_on_one_core()
    {
        _workspace.Run("run", File, "--workers", "1", "--store", "whole.db");
        long whole = Sample.Work(_workspace.Status(Name, "whole.db")!);

        var local = _workspace.Start("run", File, "--workers", "2");
        _workspace.Await(local, Name, "dps.db", status => Sample.Work(status) > whole / 3);
        local.Kill();
        Assert.Equal(0, _workspace.Status(Name)!.Totals.Done);

        // The first worker is frozen at work, so that the search cannot end before the second has joined.
        string address = $"127.0.0.1:{Workspace.FreePort()}";
        var coordinator = _workspace.Start("resume", Name, "--workers", "0", "--listen", address);
        var first = AtWork();
        first.Freeze();
        AtWork();
        first.Kill();
        coordinator.Succeeds();

        Assert.Equal(_workspace.Run("export", Name, "--store", "whole.db").Output, _workspace.Run("export", Name).Output);
        Assert.Distinct(StoredKeys());

        Child AtWork()
        {
            var worker = _workspace.Start("worker", "--join", address, "--workers", "1");
            _workspace.Await(coordinator, Name, "dps.db", status => status.Nodes.Exists(node =>
                node.Name.EndsWith($":{worker.Id}", StringComparison.Ordinal) && node.Work.Slices > 2));
            return worker;
        }
    }

    public void Dispose() => _workspace.Dispose();

    /// <summary>The keys of all that workers computed for the search, in every run.</summary>
    private List<UInt128> StoredKeys()
    {
        using var store = Store.Open(_workspace.Folder["dps.db"]);
        var events = StoredCampaign.Find(store, Name).ReadResults(CancellationToken.None).Select(stored => stored.Event).ToList();

        // The rows are simulated last, and repeat the slices of the best trial.
        int end = events.FindLastIndex(stored => stored is BlockStored { Block.Open: [{ Search: not null }] });
        return [.. events[..end].OfType<SliceStored>().Select(stored => stored.Slice.Key)];
    }
}
