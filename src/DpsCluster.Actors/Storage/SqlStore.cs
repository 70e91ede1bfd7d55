using System.Data.Common;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using LinqToDB;

namespace DpsCluster.Actors;

/// <summary>A store in the <c>journal</c> table of Akka.Persistence.Sql.</summary>
internal abstract class SqlStore : Store
{
    /// <summary>Columns that tell Akka's table from another of its name.</summary>
    private static readonly string[] Columns = ["ordering", "persistence_id", "sequence_number", "manifest", "message"];

    /// <summary>How the journal connects. This stays out of Akka's settings, which can be logged.</summary>
    protected abstract DataOptions JournalOptions { get; }

    /// <summary>A query for the names of the table's columns, with no rows until it exists.</summary>
    protected abstract string ColumnsQuery { get; }

    /// <summary>The remedy if the table's name is taken.</summary>
    protected abstract string Elsewhere { get; }

    protected virtual bool NeedsInitialising => true;

    public override void Configure(AkkaConfigurationBuilder akka)
    {
        var options = JournalOptions;
        akka.AddSetup(new DataOptionsSetup(options)).AddHocon(
            $"""
            akka.persistence.journal.plugin = "akka.persistence.journal.sql"
            akka.persistence.journal.sql.auto-initialize = {(NeedsInitialising ? "on" : "off")}
            akka.persistence.journal.sql.provider-name = "{options.ConnectionOptions.ProviderName}"
            """,
            HoconAddMode.Prepend);
    }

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

    protected abstract DbConnection OpenConnection();

    protected virtual bool HasTable()
    {
        List<string> columns = [.. Query(ColumnsQuery, row => row.GetString(0))];
        return columns.Count > 0 && Columns.Except(columns).FirstOrDefault() is { } missing
            ? throw new RunException(
                $"{Label} has a table named journal that is not a dps store: it has no column {missing}. {Elsewhere}")
            : columns.Count > 0;
    }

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
        using var connection = Guarded(OpenConnection);
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < parameters.Length; i++)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", parameters[i]);
            command.Parameters.Add(parameter);
        }

        using var rows = Guarded(command.ExecuteReader);
        while (Guarded(rows.Read))
        {
            yield return Guarded(() => read(rows));
        }
    }
}
