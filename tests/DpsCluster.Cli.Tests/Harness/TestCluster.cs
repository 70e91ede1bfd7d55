using DpsCluster.Actors;

namespace DpsCluster.Cli.Tests;

public enum StoreKind
{
    Sqlite,
    Postgres,
}

/// <summary>A coordinator that only coordinates <see cref="Sample"/>, and its workers, as processes on loopback.</summary>
internal sealed class TestCluster : IDisposable
{
    public TestCluster(StoreKind kind)
    {
        Database = kind == StoreKind.Postgres ? new Postgres() : null;
        Store = Database?.Url ?? "dps.db";
        Workspace = new Workspace();
        Sample.WriteTo(Workspace);
    }

    public Workspace Workspace { get; }

    public Postgres? Database { get; }

    public string Store { get; set; }

    public string Address { get; } = $"127.0.0.1:{Workspace.FreePort()}";

    public Child Coordinator { get; set; } = null!;

    public Child Run(params string[] options) => Coordinate(["run", Sample.File, .. options]);

    /// <summary>Runs a coordinator that never gives a silent worker up.</summary>
    public Child RunPatiently() =>
        Run("--config", Workspace.Folder.Write("patient.hocon", "dps.cluster { suspect-timeout = 1h, silence-timeout = 1h }"));

    /// <summary>Starts a worker and freezes it at work, so that the campaign cannot end while the next one starts.</summary>
    public Child FrozenWorker(params string[] options)
    {
        var worker = Worker(options);
        AwaitWorkBy(worker);
        worker.Freeze();
        return worker;
    }

    public Child Resume(params string[] options) => Coordinate(["resume", Sample.Name, .. options]);

    public Child Worker(params string[] options) => Workspace.Start(["worker", "--join", Address, "--workers", "1", .. options]);

    /// <summary>
    /// Waits until a worker has had results stored, more of them than it has now, and checks that work remains.
    /// </summary>
    public void AwaitWorkBy(Child worker)
    {
        long before = Workspace.Status(Sample.Name, Store) is { } status ? WorkBy(worker, status) : 0;
        Assert.Equal("running", Workspace.Await(Coordinator, Sample.Name, Store, now => WorkBy(worker, now) > before).State);
    }

    /// <summary>The point of every test: whatever happened, the export is that of an unbroken run on one machine.</summary>
    public void EndsLikeOneMachine()
    {
        Coordinator.Succeeds();
        Assert.Equal(Sample.Expected, Workspace.Run("export", Sample.Name, "--store", Store).Output);
        Assert.DoesNotContain("s3cret", Coordinator.Errors, StringComparison.Ordinal);
    }

    public void Dispose()
    {
        Workspace.Dispose();
        Database?.Dispose();
    }

    private static long WorkBy(Child worker, CampaignStatus status) => Sample.Work(
        status with { Nodes = status.Nodes.FindAll(node => node.Name.EndsWith($":{worker.Id}", StringComparison.Ordinal)) });

    private Child Coordinate(params string[] command) =>
        Coordinator = Workspace.Start([.. command, "--store", Store, "--workers", "0", "--listen", Address]);
}
