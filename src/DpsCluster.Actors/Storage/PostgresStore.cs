using System.Data.Common;
using System.Net.Sockets;
using System.Security.Authentication;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace DpsCluster.Actors;

/// <summary>A store in a PostgreSQL database.</summary>
internal sealed class PostgresStore(PostgresUrl url) : SqlStore
{
    private readonly PostgresHosts _hosts = new(new PostgresOptions(url, Environment.GetEnvironmentVariable));

    /// <summary>The server that was last asked for a lock. A run reads and writes no other, since a standby may lag.</summary>
    private volatile PostgresHost? _writable;

    /// <summary>Found out while locking, which is tried again after an outage. Starting the actors is not.</summary>
    private bool _lacksTable;

    /// <summary>To libpq an empty variable is no variable. Npgsql reads these itself, and would take the empty text.</summary>
    static PostgresStore()
    {
        foreach (string name in (string[])["PGPASSWORD", "PGPASSFILE", "PGSSLCERT", "PGSSLKEY"])
        {
            if (Environment.GetEnvironmentVariable(name) is "")
            {
                Environment.SetEnvironmentVariable(name, null);
            }
        }
    }

    public override string Label => url.WithoutPassword;

    protected override DataOptions JournalOptions => new DataOptions()
        .UseConnectionFactory(
            PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v15),
            _ => (_writable ??= _hosts.Choose(toWrite: true)).CreateConnection())
        .UseProvider(ProviderName.PostgreSQL15);

    protected override string ColumnsQuery => "SELECT attname::text FROM pg_attribute WHERE attrelid = to_regclass('journal')";

    protected override string Elsewhere => "Use another database, or another schema with options=-csearch_path%3DNAME in the URL";

    /// <summary>Even CREATE TABLE IF NOT EXISTS needs a right that a table's mere user lacks.</summary>
    protected override bool NeedsInitialising => _lacksTable;

    public override ICampaignLock? TryLock(CampaignId campaign) => Guarded(() =>
    {
        var host = _writable = _hosts.Choose(toWrite: true);
        _lacksTable = !HasTable();
        if (_lacksTable && Number("SELECT COALESCE(has_schema_privilege(current_schema(), 'CREATE'), false)::int::bigint") == 0)
        {
            throw new RunException(
                $"the user may not create the table of {Label}. "
                + "Make it the database's owner, or GRANT CREATE ON SCHEMA public to it");
        }

        return PostgresLock.TryTake(host, campaign, Unavailable);
    });

    public override bool IsLocked(CampaignId campaign) => Number(PostgresLock.HoldersQuery, (long)campaign.Hash) > 0;

    public override void Disconnect() => _hosts.Reconsider();

    public override void Dispose() => _hosts.Dispose();

    protected override DbConnection OpenConnection() => _writable?.Open() ?? _hosts.Open();

    protected override RunException? Recognise(Exception fault) => fault switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => DiskFull(),
        PostgresException { SqlState: PostgresErrorCodes.DataCorrupted or PostgresErrorCodes.IndexCorrupted } damage =>
            Damaged(damage.MessageText),

        // Either our own write landed though its reply was lost, or another coordinator has taken over: locking again tells.
        PostgresException { SqlState: PostgresErrorCodes.UniqueViolation } => Unavailable("a write collided with another"),
        PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } => Unavailable("it is read-only"),
        PostgresException passing when PostgresHosts.IsOutage(passing) => Unavailable(passing.MessageText),
        PostgresException refusal =>
            new($"the database {Label} refused: {refusal.MessageText}. Check the URL and the user's rights"),
        NpgsqlException { IsTransient: true } or SocketException or IOException or TimeoutException =>
            Unavailable(fault.GetBaseException().Message),
        AuthenticationException =>
            new($"TLS with the database {Label} failed: {fault.GetBaseException().Message}"),
        NpgsqlException when fault.Message.StartsWith("SSL connection requested", StringComparison.Ordinal) =>
            new($"the database {Label} offers no TLS, which sslmode or PGSSLMODE demands. Turn on ssl in the server"),
        _ => null,
    };

    private RunException Unavailable(string cause) =>
        new($"the database {Label} is not available: {cause}") { IsTransient = true };
}
