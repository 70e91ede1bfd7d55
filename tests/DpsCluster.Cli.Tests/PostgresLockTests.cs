using DpsCluster.Actors;
using DpsCluster.Tests;
using Npgsql;

namespace DpsCluster.Cli.Tests;

public sealed class PostgresLockTests : IDisposable
{
    private const string Holder = "FROM pg_stat_activity WHERE pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory')";

    private static readonly CampaignId Campaign = CampaignId.Of(Sample.Name);

    private readonly TestCluster _cluster = new(StoreKind.Postgres);

    private Postgres Database => _cluster.Database!;

    [Fact]
    public void A_lock_belongs_to_the_schema_of_the_table_and_excludes_the_first_release()
    {
        Database.Execute("CREATE SCHEMA a; CREATE SCHEMA b; CREATE SCHEMA c");
        Database.Execute("ALTER DATABASE postgres SET idle_in_transaction_session_timeout = '0.5 s'");
        Database.Execute(
            "CREATE TABLE a.journal (ordering int, persistence_id text, sequence_number int, manifest text, message bytea)");
        Store In(string schemas) => Store.Open($"{Database.Url}?options=-csearch_path%3D{schemas}");
        using Store a = In("a"), b = In("b"), alsoA = In("c,a");

        // What release 1.0.0 sends.
        using var release = Database.Connect();
        using var oldLock = new NpgsqlCommand($"SELECT pg_try_advisory_lock('{(long)Campaign.Hash}'::bigint)", release);
        using (var first = a.TryLock(Campaign))
        {
            Assert.Equal((true, true, false), (a.IsLocked(Campaign), alsoA.IsLocked(Campaign), b.IsLocked(Campaign)));
            using var second = b.TryLock(Campaign);
            Assert.NotNull(second);
            Assert.Null(alsoA.TryLock(Campaign));
            Assert.Equal(false, oldLock.ExecuteScalar());

            // The open transactions outlast the server's limit, and do not hold back VACUUM.
            Waiting.Until(
                () => Database.Execute($"SELECT COUNT(*) {Holder} AND state_change > now() - interval '0.6 s'") is 0L,
                () => "the holders to be idle");
            first!.Verify();
            Assert.Equal(0L, Database.Execute($"SELECT COUNT(backend_xmin) + COUNT(backend_xid) {Holder}"));
        }

        Waiting.Until(() => oldLock.ExecuteScalar() is true, () => "the locks to be released");
        Assert.Null(a.TryLock(Campaign));
        Assert.True(a.IsLocked(Campaign));
    }

    [Fact]
    public void A_lock_that_covers_the_wrong_table_counts_as_lost_though_its_connection_lives()
    {
        Database.Execute("CREATE SCHEMA mine");
        using var store = Store.Open($"{Database.Url}?options=-csearch_path%3Dmine,public");
        using var held = store.TryLock(Campaign)!;
        held.Verify();

        Database.Execute("CREATE TABLE public.journal ()");
        Assert.True(Assert.Throws<RunException>(held.Verify).IsTransient);
    }

    [Fact]
    public void Behind_a_pooler_a_second_run_is_kept_out_and_a_lost_lock_is_noticed()
    {
        _cluster.Store = PgBouncer.Start(_cluster.Workspace, Database);
        _cluster.Run();
        var worker = _cluster.FrozenWorker();
        Child Second() => _cluster.Workspace.Start("resume", Sample.Name, "--store", _cluster.Store);
        Second().ExitsWith(1).Says("already running");
        Assert.DoesNotContain("paused", _cluster.Coordinator.Errors, StringComparison.Ordinal);

        Assert.Equal(1L, Database.Execute($"SELECT COUNT(pg_terminate_backend(pid)) {Holder}"));
        _cluster.Coordinator.Says("paused").Says("carrying on");
        Second().ExitsWith(1).Says("already running");

        // The lock ends with its process, though the pooler lives on.
        _cluster.Coordinator.Kill();
        worker.Kill();
        _cluster.Coordinator = Second();
        _cluster.EndsLikeOneMachine();
    }

    [Fact]
    public void Another_programs_table_named_journal_is_called_that()
    {
        Database.Execute("CREATE TABLE journal (day date, entry text)");
        _cluster.Run().ExitsWith(1).Says("has a table named journal that is not a dps store").Says("another schema");
    }

    public void Dispose() => _cluster.Dispose();
}
