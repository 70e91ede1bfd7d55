using System.Globalization;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>A PostgreSQL server of a test's own, which it may restart. It asks for a password.</summary>
internal sealed class Postgres : IDisposable
{
    public const string Password = "s3cret;\"${x}@/pass";

    private readonly ScratchFolder _folder;
    private readonly string _programs;
    private readonly int _port = Workspace.FreePort();

    public Postgres()
    {
        _programs = Programs();
        _folder = new ScratchFolder();
        _folder.Write("password", Password);
        if (Environment.IsPrivilegedProcess)
        {
            Child.Run("chown", "-R", "nobody", _folder.Root);
        }

        Server(
            "initdb", "-U", "dps", "-A", "scram-sha-256", "--pwfile", _folder["password"],
            "--no-sync", "--no-locale", "-E", "UTF8");
        Start();
    }

    public string Url => $"postgres://dps:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}/postgres";

    /// <summary>The same by a socket file, which reaches the server from any network namespace.</summary>
    public string SocketUrl => $"{Url}?host={Uri.EscapeDataString(_folder.Root)}";

    /// <summary>The folder of the server's programs. Skips the test if there is none.</summary>
    public static string Programs()
    {
        const string Debian = "/usr/lib/postgresql";
        string[] versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        string? control = Child.Find("pg_ctl", versions.Select(version => $"{version}/bin"));
        Needs.That(control is not null, "PostgreSQL's server programs (initdb and pg_ctl)");
        return Path.GetDirectoryName(control)!;
    }

    public void Start() => Server(
        "pg_ctl", "start", "-l", _folder["log"],
        "-o", string.Create(CultureInfo.InvariantCulture, $"-p {_port} -h 127.0.0.1 -k {_folder.Root}"));

    /// <summary>Stops as a crash does.</summary>
    public void Stop() => Server("pg_ctl", "stop", "-m", "immediate");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"]))
        {
            Stop();
        }

        _folder.Dispose();
    }

    /// <summary>The server refuses to run as root.</summary>
    private void Server(string program, params string[] arguments) => Child.Run(
    [
        .. Environment.IsPrivilegedProcess ? ["runuser", "-u", "nobody", "--"] : Array.Empty<string>(),
        Path.Combine(_programs, program), .. arguments, "-D", _folder["data"],
    ]);
}
