using System.Data.Common;
using DpsCluster.Campaigns;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace DpsCluster.Actors;

/// <summary>A store in one SQLite file. A campaign is locked by holding a file beside it open.</summary>
internal sealed class SqliteStore : SqlStore
{
    private const int Busy = 5, ReadOnly = 8, InputOutput = 10, Corrupt = 11, Full = 13, CannotOpen = 14;
    private const int Constraint = 19, NotADatabase = 26;

    private readonly string _path;
    private string? _forReading;

    public SqliteStore(string location)
    {
        Label = location;
        if (location.Length == 0 || Directory.Exists(location))
        {
            throw new InputException(
                $"--store '{location}' is not a file. Name a SQLite file, such as dps.db, or a postgres:// URL");
        }

        // Every name of the file must lead to the same locks.
        _path = SymbolicLinks.Follow(location);
        ConnectionString = new SqliteConnectionStringBuilder { DataSource = _path, DefaultTimeout = 100 }.ConnectionString;
    }

    public override string Label { get; }

    protected override DataOptions JournalOptions =>
        new DataOptions().UseConnectionString(ProviderName.SQLiteMS, ConnectionString);

    protected override string ColumnsQuery => "SELECT name FROM pragma_table_info('journal')";

    protected override string Elsewhere => "Choose another --store";

    private string ConnectionString { get; }

    public override ICampaignLock? TryLock(CampaignId campaign) => Guarded(() =>
    {
        // Another program's database is refused before anything in it changes.
        HasTable();
        Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
        using var connection = new SqliteConnection(ConnectionString);
        connection.Open();
        using var command = connection.CreateCommand();

        // The write-ahead log lets others read during a run, and needs one sync a write. Large pages suit large events.
        command.CommandText = "PRAGMA page_size = 16384; PRAGMA journal_mode = WAL";
        command.ExecuteNonQuery();
        return TryOpen(campaign, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose) is { } file
            ? new FileLock(file)
            : null;
    });

    public override bool IsLocked(CampaignId campaign)
    {
        try
        {
            using var file = TryOpen(campaign, FileMode.Open, FileAccess.Read, FileShare.Read, FileOptions.None);
            return file is null;
        }
        catch (Exception absent) when (absent is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Closing the last connection folds the log into the file, which is then whole by itself.</summary>
    public override void Disconnect()
    {
        // A run may begin or end before the next reading, which changes how a store that we cannot write is read.
        _forReading = null;
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
    }

    public override void Dispose() => Disconnect();

    protected override DbConnection OpenConnection()
    {
        var connection = new SqliteConnection(_forReading ??= ForReading());
        connection.Open();
        return connection;
    }

    protected override bool HasTable() => File.Exists(_path) && base.HasTable();

    protected override RunException? Recognise(Exception fault) => (fault as SqliteException)?.SqliteErrorCode switch
    {
        Full => DiskFull(),
        InputOutput => new(
            $"the store {Label} cannot be read or written: the disk is full or failing. Free some space or move the store"),
        Corrupt => Damaged("SQLite finds it malformed"),
        NotADatabase => new(
            $"{Label} is not a dps store, or is damaged: it is no SQLite file. Restore it, or choose another --store"),
        ReadOnly or CannotOpen => new($"the store {Label} cannot be opened or written. Check its permissions and its folder's"),
        Busy => new($"another program keeps the store {Label} locked. Close it and try again"),
        Constraint => new($"another process wrote this campaign to {Label} at the same time, so this one stopped"),
        _ => null,
    };

    /// <summary>
    /// Reading makes a file beside the store. Where that cannot be, as in an archive, a store with no log is read as it
    /// lies.
    /// </summary>
    private string ForReading()
    {
        try
        {
            using var connection = new SqliteConnection(ConnectionString);
            connection.Open();
            using var command = new SqliteCommand(ColumnsQuery, connection);
            command.ExecuteScalar();
        }
        catch (SqliteException fault)
        {
            if (fault.SqliteErrorCode is ReadOnly or CannotOpen && !File.Exists($"{_path}-wal"))
            {
                string immutable = $"file:{Uri.EscapeDataString(_path)}?immutable=1";
                return new SqliteConnectionStringBuilder { DataSource = immutable, Pooling = false }.ConnectionString;
            }
        }

        return ConnectionString;
    }

    /// <summary>Null if another process holds the file.</summary>
    private FileStream? TryOpen(CampaignId campaign, FileMode mode, FileAccess access, FileShare share, FileOptions options)
    {
        const int WouldBlockOnLinux = 11, WouldBlockOnMac = 35, SharingViolationOnWindows = unchecked((int)0x80070020);
        try
        {
            return new FileStream($"{_path}-{campaign}.lock", mode, access, share, bufferSize: 0, options);
        }
        catch (IOException held) when (held.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolationOnWindows)
        {
            return null;
        }
    }

    private sealed class FileLock(FileStream file) : ICampaignLock
    {
        /// <summary>A lock on an open file cannot be lost.</summary>
        public void Verify()
        {
        }

        public void Dispose() => file.Dispose();
    }
}
