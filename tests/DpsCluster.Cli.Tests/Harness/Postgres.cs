using DpsCluster.Tests;
using Npgsql;

namespace DpsCluster.Cli.Tests;

/// <summary>A PostgreSQL server of a test's own, which it may restart. It asks for a password.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Password = "s3cret;\"${x}@/pass";

    private readonly string _programs = Programs();

    /// <param name="prepare">Changes the files in <c>data</c> before the server starts.</param>
    public Postgres(Action<ScratchFolder>? prepare = null)
    {
        Folder.Write("password", Password);
        HandOver(Folder);
        Server(
            "initdb", "-U", "dps", "-A", "scram-sha-256", "--pwfile", Folder["password"],
            "--no-sync", "--no-locale", "-E", "UTF8");
        prepare?.Invoke(Folder);
        HandOver(Folder);
        Start();
    }

    /// <summary>Holds its socket file, its <c>log</c> and its <c>data</c>.</summary>
    public ScratchFolder Folder { get; } = new();

    public int Port { get; } = Workspace.FreePort();

    public string Url => UrlAt(Port);

    /// <summary>The same by a socket file, which reaches the server from any network namespace.</summary>
    public string SocketUrl => $"{Url}?host={Uri.EscapeDataString(Folder.Root)}";

    public static string UrlAt(int port) => $"postgres://dps:{Uri.EscapeDataString(Password)}@127.0.0.1:{port}/postgres";

    /// <summary>The folder of the server's programs. Skips the test if there is none.</summary>
    public static string Programs()
    {
        const string Debian = "/usr/lib/postgresql";
        string[] versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        string? control = Child.Find("pg_ctl", versions.Select(version => $"{version}/bin"));
        Needs.That(control is not null, "PostgreSQL's server programs (initdb and pg_ctl)");
        return Path.GetDirectoryName(control)!;
    }

    public NpgsqlConnection Connect()
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = Folder.Root,
            Port = Port,
            Username = "dps",
            Password = Password,
            Database = "postgres",
            Pooling = false,
        };
        var connection = new NpgsqlConnection(settings.ConnectionString);
        connection.Open();
        return connection;
    }

    /// <summary>Runs statements one by one as the superuser, and returns the last one's first value.</summary>
    public object? Execute(params string[] statements)
    {
        using var connection = Connect();
        return statements.Select(sql => new NpgsqlCommand(sql, connection).ExecuteScalar()).ToList()[^1];
    }

    public void Start() => Server("pg_ctl", "start", "-l", Folder["log"], "-o", $"-p {Port} -h 127.0.0.1 -k {Folder.Root}");

    /// <summary>Stops as a crash does.</summary>
    public void Stop() => Server("pg_ctl", "stop", "-m", "immediate");

    public void Dispose()
    {
        if (File.Exists(Folder["data/postmaster.pid"]))
        {
            Stop();
        }

        Folder.Dispose();
    }

    private static void HandOver(ScratchFolder folder)
    {
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "-R", "nobody", folder.Root);
        }
    }

    /// <summary>The server refuses to run as root.</summary>
    private void Server(string program, params string[] arguments) => Child.Run(
    [
        .. Environment.IsPrivilegedProcess ? ["runuser", "-u", "nobody", "--"] : Array.Empty<string>(),
        Path.Combine(_programs, program), .. arguments, "-D", Folder["data"],
    ]);
}
