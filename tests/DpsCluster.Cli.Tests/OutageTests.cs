using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

public class OutageTests
{
    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Postgres)]
    public void Workers_wait_for_a_coordinator_and_rejoin_one_that_was_killed_and_resumed(StoreKind store)
    {
        using var cluster = new TestCluster(store);
        var worker = cluster.Worker().Says("waiting for the coordinator");
        cluster.Run();
        cluster.AwaitWorkBy(worker);
        cluster.Coordinator.Kill();

        Sample.DeleteFrom(cluster.Workspace);
        cluster.Resume();
        cluster.EndsLikeOneMachine();
        Assert.False(worker.HasExited);
    }

    [Theory]
    [InlineData(StoreKind.Sqlite)]
    [InlineData(StoreKind.Postgres)]
    public void A_worker_rejoins_when_a_partition_heals(StoreKind store)
    {
        using var network = new PrivateNetwork();
        using var cluster = new TestCluster(store);
        var (near, far) = (network.Add(), network.Add());
        cluster.Store = cluster.Database?.SocketUrl ?? cluster.Store;
        cluster.Coordinator = cluster.Workspace.Launch(near.Runs(
            Child.Dps, "run", Sample.File, "--store", cluster.Store, "--workers", "0", "--listen", "0.0.0.0:4053", "--insecure"));
        var worker = cluster.Workspace.Launch(
            far.Runs(Child.Dps, "worker", "--join", $"{near.Address}:4053", "--workers", "1", "--insecure"));
        cluster.AwaitWorkBy(worker);

        network.Cut(far);
        cluster.Coordinator.Says("was lost");
        worker.Says("the coordinator has gone");
        network.Heal(far);
        cluster.EndsLikeOneMachine();
    }

    [Fact]
    public void A_database_restart_pauses_the_run_and_it_carries_on()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        cluster.Run();
        cluster.AwaitWorkBy(cluster.Worker());

        cluster.Database!.Stop();
        cluster.Coordinator.Says("paused");
        cluster.Database.Start();
        cluster.EndsLikeOneMachine();
        Assert.Equal($"points: {Sample.Points} computed, 0 reused", cluster.Coordinator.LastLine);
    }

    [Fact]
    public void A_read_only_spell_pauses_the_run_and_it_carries_on()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        void SetReadOnly(string state) =>
            cluster.Database!.Execute($"ALTER SYSTEM SET default_transaction_read_only = {state}", "SELECT pg_reload_conf()");
        int Tries() => File.ReadAllText(cluster.Database!.Folder["log"]).AsSpan().Count("pg_is_in_recovery");
        cluster.Run();
        cluster.AwaitWorkBy(cluster.Worker());

        SetReadOnly("on");
        cluster.Coordinator.Says("paused").Says("it is read-only");
        cluster.Database!.Execute("ALTER SYSTEM SET log_statement = 'all'", "SELECT pg_reload_conf()");
        Waiting.Until(() => Tries() >= 2 || cluster.Coordinator.HasExited, () => "two tries to carry on");
        SetReadOnly("off");
        cluster.EndsLikeOneMachine();
        Assert.Equal(1, cluster.Coordinator.Errors.AsSpan().Count("paused"));
        Assert.Equal($"points: {Sample.Points} computed, 0 reused", cluster.Coordinator.LastLine);
    }

    [Fact]
    public void A_coordinator_that_lost_its_lock_gives_way_to_the_one_that_took_it()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        var first = cluster.Workspace.Start("run", Sample.File, "--store", cluster.Store, "--workers", "1");
        cluster.Workspace.Await(first, Sample.Name, cluster.Store, status => Sample.Work(status) > 0);
        first.Freeze();
        cluster.Workspace.Start("resume", Sample.Name, "--store", cluster.Store).ExitsWith(1).Says("already running");

        // The restart frees the lock while its holder sleeps with results in hand.
        cluster.Database!.Stop();
        cluster.Database.Start();
        cluster.Resume();
        var worker = cluster.Worker();
        cluster.AwaitWorkBy(worker);
        first.Thaw();
        first.ExitsWith(1).Says("another coordinator took over");
        cluster.EndsLikeOneMachine();
    }

    [Fact]
    public void A_user_who_may_not_create_the_table_is_told_so_and_can_use_it_once_it_exists()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        void Execute(string sql) => cluster.Database!.Execute(sql);
        Child Run(string url, int seed) => cluster.Workspace.Start(
            "run", Sample.File, "--store", url, "--set", "methods=[interpolation]", "--set", $"seed={seed}");
        string guest = $"postgres://guest:pass@{cluster.Store.Split('@')[^1]}";

        Execute("CREATE USER guest PASSWORD 'pass'; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
        Run(guest, 1).ExitsWith(1).Says("GRANT CREATE");
        Run(cluster.Store, 1).Succeeds();
        Execute("GRANT SELECT, INSERT ON journal TO guest; GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO guest");
        Run(guest, 2).Succeeds();
    }

    [Fact]
    public void A_password_reaches_neither_a_message_nor_the_store()
    {
        using var cluster = new TestCluster(StoreKind.Postgres);
        var workspace = cluster.Workspace;
        string mistyped = cluster.Store.Replace("s3cret", "s3cret2", StringComparison.Ordinal);
        var wrong = workspace.Start("status", "--store", mistyped).ExitsWith(1);
        const string Verbose = "akka { loglevel = DEBUG, stdout-loglevel = DEBUG, log-config-on-start = on }";
        var loud = workspace.Start(
            "run", Sample.File, "--store", cluster.Store, "--workers", "1",
            "--config", workspace.Folder.Write("loud.hocon", Verbose));
        workspace.Await(loud, Sample.Name, cluster.Store, status => Sample.Work(status) > 0);
        loud.Terminate();
        loud.ExitsWith(130).Says("dps resume sample --store postgres://dps@127.0.0.1").Says("[DEBUG]");

        string stored = (string)cluster.Database!.Execute("SELECT string_agg(encode(message, 'escape'), '') FROM journal")!;
        Assert.Contains("sizes.csv", stored, StringComparison.Ordinal);
        string everything = wrong.Says("password authentication failed").Errors + loud.Errors + loud.Output + stored;
        Assert.DoesNotContain("s3cret", everything, StringComparison.Ordinal);
    }
}
