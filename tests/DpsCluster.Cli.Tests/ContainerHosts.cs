using System.Text.Json;
using DpsCluster.Tests;

namespace DpsCluster.Cli.Tests;

/// <summary>
/// Runs containers without a container engine. Each is a process with network and mount namespaces of its own, and with the
/// entry point, user and folder of docker/Dockerfile. The built tool and the machine's PostgreSQL stand in for the images.
/// </summary>
internal sealed class ContainerHosts : IDisposable
{
    private static readonly ILookup<string, string> Image = File.ReadLines(Repository.PathOf("docker/Dockerfile"))
        .Select(line => line.Split(' ', 2)).ToLookup(words => words[0], words => words[^1]);

    private readonly string _postgresPrograms = Postgres.Programs();
    private readonly PrivateNetwork _network = new();
    private readonly Dictionary<string, PrivateNetwork.Host> _hosts;
    private Child? _database;

    /// <summary>Makes hosts that know each other by name, and a workspace that holds the sample campaign.</summary>
    public ContainerHosts(params string[] names)
    {
        _hosts = names.Append("client").ToDictionary(name => name, _ => _network.Add());
        Workspace.Folder.Write("hosts", string.Concat(_hosts.Select(host => $"{host.Value.Address} {host.Key}\n")));
        Child.Run("chmod", "a+rx", Workspace.Folder.Root);
        Sample.WriteTo(Workspace);
    }

    public Workspace Workspace { get; } = new();

    public Child Start(string host, Container container)
    {
        string folder = Image["WORKDIR"].Last(), programs = Image["COPY"].Last().Split(' ')[^1];
        List<string> script =
        [
            "set -e", "mount -t tmpfs none /srv", $"mkdir -p {folder} /srv/data /srv/tool", "chmod 777 /srv/data",
            $"install '{Repository.PathOf("docker/healthcheck.sh")}' /srv/dps-healthcheck",
            $"mount --bind '{AppContext.BaseDirectory}' /srv/tool", $"mount --bind '{Workspace.Folder["hosts"]}' /etc/hosts",
        ];
        foreach (var mount in container.Mounts.Where(mount => mount.Target.StartsWith("/srv/", StringComparison.Ordinal)))
        {
            string source = Workspace.Folder[mount.Source];
            script.Add(File.Exists(source) ? $"touch {mount.Target}" : $"mkdir -p '{source}' {mount.Target}");
            script.Add($"mount --bind {(mount.ReadOnly ? "-o ro" : "")} '{source}' {mount.Target}");
        }

        string[] ids = (container.User ?? Image["USER"].Single()).Split(':');
        script.AddRange(
            $"mount -t tmpfs none {Path.GetDirectoryName(programs)}", $"mkdir {programs}",
            $"ln -s /srv/tool/dps /srv/dps-healthcheck {programs}", $"cd {folder}", $"export {Image["ENV"].Single()}",
            $"exec setpriv --reuid {ids[0]} --regid {ids[1]} --clear-groups \"$@\"");
        return Workspace.Launch(_hosts[host].Runs(
        [
            "sh", "-c", string.Join('\n', script), "sh", "env", "HOME=/nonexistent", .. container.Environment,
            .. container.EntryPoint ?? JsonSerializer.Deserialize<string[]>(Image["ENTRYPOINT"].Single())!,
            .. container.Arguments,
        ]));
    }

    /// <summary>Does what the official image does with its variables.</summary>
    public void StartPostgres(string host, Container container)
    {
        string script = $$"""
            cd /srv/data
            echo "${POSTGRES_PASSWORD:-$(cat "$POSTGRES_PASSWORD_FILE")}" > password
            {{_postgresPrograms}}/initdb -D pg -U "$POSTGRES_USER" -A scram-sha-256 --pwfile password --no-sync >&2
            echo "CREATE DATABASE $POSTGRES_USER" | {{_postgresPrograms}}/postgres --single -D pg postgres >&2
            echo 'host all all all scram-sha-256' >> pg/pg_hba.conf
            exec {{_postgresPrograms}}/postgres -D pg -h '*' -k ''
            """;
        _database = Start(host, container.Running("sh", "-ec", script) with { User = "65534:65534" });
        _database.Says("ready to accept connections");
    }

    /// <summary>Waits until a command succeeds in a container.</summary>
    public void AwaitSuccess(string host, Container container)
    {
        Child? last = null;
        Waiting.Until(() => (last = Start(host, container)).ExitCode == 0, () => $"{host} to answer. It said:\n{last?.Errors}");
    }

    /// <summary>Waits until a host answers a request from another with success, and returns the body.</summary>
    public string Get(string host, string port, string path, string? token = null)
    {
        Needs.That(Child.Find("curl") is not null, "curl");
        return Workspace.Launch(_hosts["client"].Runs(
        [
            "curl", "--fail", "--noproxy", "*", "--retry", "60", "--retry-delay", "1", "--retry-connrefused",
            .. token is null ? [] : new[] { "--user", $"anyone:{token}" }, $"http://{_hosts[host].Address}:{port}{path}",
        ])).Succeeds().Output;
    }

    public void Dispose()
    {
        if (_database is { HasExited: false })
        {
            _database.Interrupt();
            _database.Finish();
        }

        Workspace.Dispose();
        _network.Dispose();
    }

    /// <summary>A folder or file of the workspace, as a container sees it. Only targets under /srv are mounted.</summary>
    internal sealed record Mount(string Source, string Target, bool ReadOnly);

    /// <summary>What a compose file or a manifest says of a container. Null leaves the image's own user or entry point.</summary>
    internal sealed record Container(string[]? EntryPoint, string[] Arguments, string[] Environment, Mount[] Mounts, string? User)
    {
        public Container Running(params string[] command) => this with { EntryPoint = command, Arguments = [] };
    }
}
