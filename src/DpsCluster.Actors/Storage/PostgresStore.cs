using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>A store in a PostgreSQL database. A campaign is locked by an advisory lock on a session of its own.</summary>
internal sealed class PostgresStore(string location) : SqlStore
{
    private readonly PostgresUrl _url = PostgresUrl.Parse(location);

    public override string Label => _url.WithoutPassword;

    protected override string ProviderName => LinqToDB.ProviderName.PostgreSQL15;

    protected override string ConnectionString => _url.Connection.ConnectionString;

    protected override string TableExistsQuery => "SELECT COUNT(to_regclass('journal'))";

    /// <summary>Even CREATE TABLE IF NOT EXISTS needs a right that a table's mere user lacks.</summary>
    protected override bool NeedsInitialising => !HasTable();

    public override ICampaignLock? TryLock(CampaignId campaign) => Guarded<ICampaignLock?>(() =>
    {
        // Pooled connections may date from before a restart.
        Dispose();
        if (!HasTable() && Number("SELECT COALESCE(has_schema_privilege(current_schema(), 'CREATE'), false)::int::bigint") == 0)
        {
            throw new RunException(
                $"the user may not create the table of {Label}. "
                + "Make it the database's owner, or GRANT CREATE ON SCHEMA public to it");
        }

        var session = new Session(this, new NpgsqlConnection($"{ConnectionString};Pooling=false;Command Timeout=10"));
        bool locked = false;
        try
        {
            locked = session.TryLock(campaign);
            return locked ? session : null;
        }
        finally
        {
            if (!locked)
            {
                session.Dispose();
            }
        }
    });

    public override bool IsLocked(CampaignId campaign) => Number(
        """
        SELECT COUNT(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database
        WHERE locktype = 'advisory' AND granted AND datname = current_database() AND (classid::bigint << 32 | objid::bigint) = @p0
        """,
        (long)campaign.Hash) > 0;

    public override void Dispose()
    {
        using var connection = new NpgsqlConnection(ConnectionString);
        NpgsqlConnection.ClearPool(connection);
    }

    protected override DbConnection CreateConnection() => new NpgsqlConnection(ConnectionString);

    protected override RunException? Recognise(Exception fault) => fault switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => DiskFull(),
        PostgresException { SqlState: PostgresErrorCodes.DataCorrupted or PostgresErrorCodes.IndexCorrupted } damage =>
            Damaged(damage.MessageText),

        // Either our own write landed though its reply was lost, or another coordinator has taken over: locking again tells.
        PostgresException { SqlState: PostgresErrorCodes.UniqueViolation } => Unavailable("a write collided with another"),
        PostgresException { IsTransient: true } passing => Unavailable(passing.MessageText),
        PostgresException refusal =>
            new($"the database {Label} refused: {refusal.MessageText}. Check the URL and the user's rights"),
        NpgsqlException { IsTransient: true } or SocketException or IOException or TimeoutException =>
            Unavailable(fault.GetBaseException().Message),
        _ => null,
    };

    private RunException Unavailable(string cause) =>
        new($"the database {Label} is not available: {cause}") { IsTransient = true };

    private sealed class Session(PostgresStore store, NpgsqlConnection connection) : ICampaignLock
    {
        public bool TryLock(CampaignId campaign)
        {
            connection.Open();

            // If this host vanishes, the server drops the session, and so the lock, in about a quarter of a minute.
            Ask("SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 2; SET tcp_keepalives_count = 4; "
                + "SET tcp_user_timeout = 13000");
            return Ask(FormattableString.Invariant($"SELECT pg_try_advisory_lock('{(long)campaign.Hash}'::bigint)")) is true;
        }

        public void Verify()
        {
            try
            {
                Ask("SELECT 1");
            }
            catch (Exception lost) when (lost is NpgsqlException or InvalidOperationException)
            {
                throw store.Unavailable(lost is PostgresException ended ? ended.MessageText : "the connection was lost");
            }
        }

        public void Dispose() => connection.Dispose();

        private object? Ask(string sql)
        {
            using var command = new NpgsqlCommand(sql, connection);
            return command.ExecuteScalar();
        }
    }
}
