using System.Data.Common;
using Akka.Hosting;

namespace DpsCluster.Actors;

/// <summary>A store in the <c>journal</c> table of Akka.Persistence.Sql.</summary>
internal abstract class SqlStore : Store
{
    protected abstract string ProviderName { get; }

    protected abstract string ConnectionString { get; }

    /// <summary>A query for a number that is 0 until the table exists.</summary>
    protected abstract string TableExistsQuery { get; }

    protected virtual bool NeedsInitialising => true;

    public override void Configure(AkkaConfigurationBuilder akka) => akka
        .AddHocon(
            $$"""
            # The connection string may hold a password.
            akka.log-config-on-start = off
            akka.persistence.journal.plugin = "akka.persistence.journal.sql"
            akka.persistence.journal.sql.auto-initialize = {{(NeedsInitialising ? "on" : "off")}}
            akka.persistence.journal.sql.provider-name = "{{ProviderName}}"
            akka.persistence.journal.sql.connection-string = {{Settings.Quote(ConnectionString)}}
            """,
            HoconAddMode.Prepend);

    public override List<CampaignId> Campaigns() => !HasTable() ? [] :
    [
        .. Query(
            $"SELECT persistence_id FROM journal WHERE sequence_number = 1 AND persistence_id LIKE '{CampaignId.HistoryPrefix}%'",
            row => CampaignId.OfHistory(row.GetString(0))),
    ];

    public override long LastSequence(string journal) =>
        HasTable() ? Number("SELECT COALESCE(MAX(sequence_number), 0) FROM journal WHERE persistence_id = @p0", journal) : 0;

    protected override IEnumerable<(long Sequence, string Manifest, byte[] Frame)> Rows(string journal, long first, long last) =>
        Query(
            """
            SELECT sequence_number, manifest, message FROM journal
            WHERE persistence_id = @p0 AND sequence_number BETWEEN @p1 AND @p2 ORDER BY sequence_number
            """,
            row => (row.GetInt64(0), row.GetValue(1) as string ?? "", row.GetValue(2) as byte[] ?? []),
            journal,
            first,
            last);

    protected abstract DbConnection CreateConnection();

    protected virtual bool HasTable() => Number(TableExistsQuery) > 0;

    protected long Number(string sql, params object[] parameters) => Query(sql, row => row.GetInt64(0), parameters).First();

    protected RunException DiskFull() => new($"the disk that holds {Label} is full. Free some space; what was stored is safe");

    protected T Guarded<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception fault) when (fault is not RunException)
        {
            throw Explain(fault);
        }
    }

    /// <summary>Streams a query's rows. Its parameters are @p0, @p1, ….</summary>
    private IEnumerable<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] parameters)
    {
        using var connection = CreateConnection();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < parameters.Length; i++)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", parameters[i]);
            command.Parameters.Add(parameter);
        }

        using var rows = Guarded(() =>
        {
            connection.Open();
            return command.ExecuteReader();
        });
        while (Guarded(rows.Read))
        {
            yield return Guarded(() => read(rows));
        }
    }
}
