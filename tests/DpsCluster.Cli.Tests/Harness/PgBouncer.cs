namespace DpsCluster.Cli.Tests;

/// <summary>PgBouncer in transaction mode, which lends a server connection to a client for one transaction at a time.</summary>
internal static class PgBouncer
{
    /// <summary>Starts one that lasts as long as a workspace, and returns the URL that leads through it.</summary>
    public static string Start(Workspace workspace, Postgres database)
    {
        string? program = Child.Find("pgbouncer", "/usr/sbin");
        Needs.That(program is not null, "PgBouncer");
        int port = Workspace.FreePort();
        string quoted = Postgres.Password.Replace("\"", "\"\"", StringComparison.Ordinal);
        string settings = database.Folder.Write("pgbouncer.ini", $"""
            [databases]
            postgres = host=127.0.0.1 port={database.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {database.Folder.Write("users", $"\"dps\" \"{quoted}\"\n")}
            pool_mode = transaction
            {(Environment.IsPrivilegedProcess ? "user = nobody" : "")}

            """);
        workspace.Launch([program!, settings]).Says("process up");
        return Postgres.UrlAt(port);
    }
}
