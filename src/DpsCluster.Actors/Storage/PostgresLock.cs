using System.Data;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>
/// A campaign's advisory locks, held by a transaction that stays open. A pooler in transaction mode keeps that on one server
/// connection, where a session's lock would pass to other clients.
/// </summary>
/// <remarks>
/// Advisory locks span the database, so the exclusive one has the table's schema in its key. Release 1.0.0 locks the campaign's
/// hash alone, exclusively. Holding that key shared keeps such a run out, and lets other schemas' runs in.
/// </remarks>
internal sealed class PostgresLock : ICampaignLock
{
    /// <summary>Counts the exclusive locks, of either kind, on the campaign whose hash is @p0.</summary>
    public const string HoldersQuery = $"""
        SELECT COUNT(*) FROM pg_locks JOIN pg_database ON pg_database.oid = database
        WHERE locktype = 'advisory' AND objsubid = 1 AND mode = 'ExclusiveLock' AND granted AND datname = current_database()
            AND (classid::bigint << 32 | objid::bigint) IN (@p0, {Key})
        """;

    /// <summary>The hash XOR the schema that has the table, or that will get it.</summary>
    private const string Key = """
        @p0 # COALESCE(
            (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('journal')),
            (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))::bigint
        """;

    /// <summary>
    /// If this host vanishes, the server drops the connection, and so the lock, in about a quarter of a minute. It must not
    /// drop it for being idle. Not every version has every setting.
    /// </summary>
    private const string Timeouts = """
        SELECT COUNT(set_config(name, wanted, true)) FROM pg_settings JOIN (VALUES
            ('tcp_keepalives_idle', '5'), ('tcp_keepalives_interval', '2'), ('tcp_keepalives_count', '4'),
            ('tcp_user_timeout', '13000'), ('idle_in_transaction_session_timeout', '0'), ('transaction_timeout', '0')
        ) AS timeouts (name, wanted) USING (name)
        """;

    private readonly NpgsqlConnection _connection;
    private readonly CampaignId _campaign;
    private readonly Func<string, RunException> _lost;

    private PostgresLock(NpgsqlConnection connection, CampaignId campaign, Func<string, RunException> lost) =>
        (_connection, _campaign, _lost) = (connection, campaign, lost);

    /// <summary>Null if another process holds the campaign.</summary>
    /// <param name="lost">Makes the error for a lost lock from its cause.</param>
    public static PostgresLock? TryTake(PostgresHost host, CampaignId campaign, Func<string, RunException> lost)
    {
        var attempt = new PostgresLock(host.Open(), campaign, lost);
        bool taken = false;
        try
        {
            attempt._connection.BeginTransaction(IsolationLevel.ReadCommitted);
            attempt.Ask(Timeouts);
            taken = attempt.Ask($"SELECT pg_try_advisory_xact_lock_shared(@p0) AND pg_try_advisory_xact_lock({Key})") is true;
            return taken ? attempt : null;
        }
        finally
        {
            if (!taken)
            {
                attempt.Dispose();
            }
        }
    }

    public void Verify()
    {
        try
        {
            if (Ask($"{HoldersQuery} AND pid = pg_backend_pid()") is 0L)
            {
                throw _lost("the campaign's lock was lost");
            }
        }
        catch (Exception fault) when (fault is NpgsqlException or InvalidOperationException)
        {
            throw _lost(fault is PostgresException ended ? ended.MessageText : "the connection was lost");
        }
    }

    public void Dispose()
    {
        try
        {
            // Closing rolls the transaction back.
            _connection.Dispose();
        }
        catch (NpgsqlException)
        {
            // The connection is gone, and the locks with it.
        }
    }

    private object? Ask(string sql)
    {
        // A query keeps its snapshot until the next statement, which would hold back VACUUM. SHOW takes none.
        using var command = new NpgsqlCommand($"{sql}; SHOW transaction_isolation", _connection) { CommandTimeout = 10 };
        command.Parameters.AddWithValue("p0", (long)_campaign.Hash);
        return command.ExecuteScalar();
    }
}
